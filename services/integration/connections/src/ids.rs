//! The ids of the two things that send to the outside.

use driftstack_api::define_id;

define_id!(ConnectionId, "int_", "integration");
define_id!(WebhookId, "whk_", "webhook");
