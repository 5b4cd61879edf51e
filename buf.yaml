version: v2
modules:
  - path: proto
lint:
  use:
    - STANDARD
  ignore:
    - proto/google
breaking:
  use:
    - FILE
  ignore:
    - proto/driftstack/internal
