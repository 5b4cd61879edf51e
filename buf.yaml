version: v2
modules:
  - path: proto
  - path: examples/notes/proto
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
