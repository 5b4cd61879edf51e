//! Enums that are a word in PostgreSQL and a protobuf enum in the API.

/// `stored_enum!(Source, pb::WorkspaceSource, [Manual, Import])`, with the variants of both alike.
#[macro_export]
macro_rules! stored_enum {
    ($(#[$more:meta])* $name:ident, $proto:ty, [$($variant:ident),+]) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, sqlx::Type)]
        #[sqlx(type_name = "text", rename_all = "snake_case")]
        $(#[$more])*
        pub enum $name {
            $($variant),+
        }

        impl From<$name> for i32 {
            fn from(value: $name) -> Self {
                match value {
                    $($name::$variant => <$proto>::$variant.into()),+
                }
            }
        }

        impl $name {
            /// `None` if the field was left out.
            pub fn from_proto(value: $proto) -> Option<Self> {
                [$(Self::$variant),+].into_iter().find(|own| i32::from(*own) == i32::from(value))
            }

            /// The word that REST shows.
            pub fn name(self) -> String {
                match self {
                    $(Self::$variant => stringify!($variant).to_ascii_lowercase()),+
                }
            }
        }
    };
}
