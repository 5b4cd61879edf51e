//! A gRPC service with canned answers, for the gateway and Envoy to stand in front of.
//!
//! usage: driftstack-bench-backend PORT FILE
//!
//! It writes its descriptor set to FILE, and serves on 127.0.0.1.

mod pb {
    tonic::include_proto!("bench.v1");
}

use std::net::Ipv4Addr;

use anyhow::{Result, bail};
use pb::order_service_server::{OrderService, OrderServiceServer};
use pb::{GetOrderRequest, Line, ListOrdersRequest, Order};
use prost_types::Timestamp;
use tonic::transport::Server;
use tonic::{Request, Response, Status};

const DESCRIPTOR_SET: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/descriptors.binpb"));
const MAX_LIMIT: i32 = 1000;

type Answer<T> = Result<Response<T>, Status>;

struct Orders;

#[tonic::async_trait]
impl OrderService for Orders {
    async fn get_order(&self, request: Request<GetOrderRequest>) -> Answer<Order> {
        Ok(Response::new(order(request.into_inner().id)))
    }

    async fn list_orders(&self, request: Request<ListOrdersRequest>) -> Answer<pb::Orders> {
        let numbers = 0..request.get_ref().limit.min(MAX_LIMIT);
        let data = numbers.map(|n| order(format!("ord_0190a6b2-7c1e-7abc-8def-{n:012}"))).collect();
        Ok(Response::new(pb::Orders { data, has_more: true }))
    }

    async fn create_order(&self, request: Request<Order>) -> Answer<Order> {
        Ok(Response::new(request.into_inner()))
    }

    async fn get_open_order(&self, request: Request<GetOrderRequest>) -> Answer<Order> {
        self.get_order(request).await
    }

    async fn list_open_orders(&self, request: Request<ListOrdersRequest>) -> Answer<pb::Orders> {
        self.list_orders(request).await
    }

    async fn create_open_order(&self, request: Request<Order>) -> Answer<Order> {
        self.create_order(request).await
    }
}

fn order(id: String) -> Order {
    let line =
        Line { sku: "KB-204".into(), name: "Keyboard".into(), quantity: 2, price_cents: 6450 };
    Order {
        id,
        customer_id: "cus_8f14e45fceea167a".into(),
        status: "shipped".into(),
        note: "Leave it at the door".into(),
        total_cents: 12_900,
        paid: true,
        tags: vec!["priority".into(), "gift".into()],
        lines: vec![line],
        created_at: Some(Timestamp { seconds: 1_777_636_800, nanos: 123_000_000 }),
    }
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args().collect();
    let [_, port, file] = &arguments[..] else {
        bail!("usage: driftstack-bench-backend PORT FILE")
    };
    std::fs::write(file, DESCRIPTOR_SET)?;
    let address = (Ipv4Addr::LOCALHOST, port.parse()?).into();
    Ok(Server::builder().serve(address, OrderServiceServer::new(Orders)).await?)
}
