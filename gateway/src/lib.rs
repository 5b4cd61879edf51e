//! Serves the gRPC services as REST, Connect, gRPC-Web and gRPC.
