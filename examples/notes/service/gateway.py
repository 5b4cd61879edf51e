"""What any mounted service needs: trust only the gateway, read the caller, fail with a reason."""

from __future__ import annotations

import hmac
from collections.abc import Callable
from dataclasses import dataclass
from typing import NoReturn, TypeVar

import grpc
from google.rpc import error_details_pb2, status_pb2
from grpc_status import rpc_status

Request = TypeVar("Request")
Response = TypeVar("Response")

# Tells this service's reasons from Driftstack's. Use a domain of your own.
ERROR_DOMAIN = "notes.example.com"


class GatewayOnly(grpc.ServerInterceptor):
    """Refuses every call that lacks the mount's secret, since anyone can write caller metadata."""

    def __init__(self, secret: bytes) -> None:
        self._secret = secret

    def intercept_service(
        self,
        continuation: Callable[
            [grpc.HandlerCallDetails], grpc.RpcMethodHandler[Request, Response] | None
        ],
        handler_call_details: grpc.HandlerCallDetails,
    ) -> grpc.RpcMethodHandler[Request, Response] | None:
        offered = dict(handler_call_details.invocation_metadata).get("x-driftstack-secret")
        if isinstance(offered, str) and hmac.compare_digest(offered.encode(), self._secret):
            return continuation(handler_call_details)
        return grpc.unary_unary_rpc_method_handler(_refuse)


def _refuse(_request: object, context: grpc.ServicerContext) -> NoReturn:
    # The gateway logs INTERNAL for the operator. UNAUTHENTICATED would blame the customer's key.
    context.abort(grpc.StatusCode.INTERNAL, "x-driftstack-secret is not the mount's secret")


@dataclass(frozen=True)
class Caller:
    """Who calls a method that has a `scope`, or is `authenticated`."""

    account_id: str
    """The tenant: the team owner's account when a member acts as the owner."""
    actor_id: str
    """The caller's own account, or their key if they are staff."""

    @classmethod
    def of(cls, context: grpc.ServicerContext) -> Caller:
        told = {
            key: value for key, value in context.invocation_metadata() if isinstance(value, str)
        }
        return cls(
            account_id=told["x-driftstack-account-id"],
            actor_id=told.get("x-driftstack-actor-account-id") or told["x-driftstack-actor-key-id"],
        )


def fail(
    context: grpc.ServicerContext, code: grpc.StatusCode, reason: str, message: str
) -> NoReturn:
    """Ends the call with a `reason` for programs and a `message` for people."""
    status = status_pb2.Status(code=code.value[0], message=message)
    status.details.add().Pack(error_details_pb2.ErrorInfo(reason=reason, domain=ERROR_DOMAIN))
    context.abort_with_status(rpc_status.to_status(status))
