//! Converts straight between JSON and protobuf bytes, led by descriptors.
