//! The macros that declare parameters and store their choices.

/// Declares a parameter struct: see the [module](mod@crate::parameters) for an example.
///
/// A field's doc comment is also its `--help` text. A field whose default depends on other
/// fields is an `Option`, typed as `auto`.
///
/// An optional `#[name("Block length N")]` after the flag names the parameter in forms and on
/// axes, with its symbol and unit. `#[name("Block length N", main)]` also puts it among the few
/// that a form shows first.
///
/// `#[flag("ebn0", Range::Decibels, keyed)]` puts a parameter into the key of the random draws, so
/// that each of its values gets frames of its own. Mark the signal-to-noise ratio, and any other
/// axis of the channel. All other parameters stay out of the key, so that runs which differ only in
/// them meet the same frames and can be compared closely. If a struct marks nothing, all its power
/// ratios and fractions are in the key.
///
/// A last line `..name: Type,` takes in the flags of another such struct, as all links do with
/// [`Conditions`](crate::channel::Conditions), but for those that this one declares itself.
/// At their defaults they leave no trace in a result, so a released link can take them in.
#[macro_export]
macro_rules! parameters {
    (
        $(#[$meta:meta])*
        pub struct $name:ident {$(
            $(#[doc = $doc:literal])+
            #[flag($flag:literal, $range:expr $(, $keyed:ident)?)]
            $(#[name($title:literal $(, $main:ident)?)])?
            $field:ident: $type:ty = $default:expr,
        )+ $(..$part:ident: $part_type:ty,)*}
    ) => {
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub struct $name {$(
            $(#[doc = $doc])+
            #[doc = concat!("\n\nFlag: `--", $flag, "`.")]
            pub $field: $type,
        )+ $(
            /// Further flags, which this link shares with others.
            pub $part: $part_type,
        )*}

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)+ $($part: Default::default(),)* }
            }
        }

        impl $crate::parameters::Parameters for $name {
            fn declarations(&self) -> Vec<$crate::parameters::Declaration> {
                let default = Self::default();
                let mut all = vec![$(
                    $crate::parameters::Declaration::new($flag, &[$($doc),+], &default.$field, $range)
                        $(.$keyed())? $(.named($title)$(.$main())?)?,
                )+];
                $crate::parameters::Declaration::settle_key(&mut all);
                let included = $crate::parameters::included::entries(&[$(&self.$part),*], &[$($flag),+]);
                all.extend(included.into_iter().map(|(declared, _)| declared));
                all
            }

            fn values(&self) -> Vec<String> {
                let mut all = vec![$($crate::parameters::Value::show(&self.$field),)+];
                let included = $crate::parameters::included::entries(&[$(&self.$part),*], &[$($flag),+]);
                all.extend(included.into_iter().map(|(_, value)| value));
                all
            }

            fn set(&mut self, flag: &str, text: &str) -> $crate::Result<()> {
                match flag {
                    $($flag => self.$field = $range.parse($flag, text)?,)+
                    $(_ if $crate::parameters::included::declares(&self.$part, flag) => {
                        self.$part.set(flag, text)?
                    })*
                    _ => return Err($crate::parameters::unknown_flag(flag, &self.declarations())),
                }
                Ok(())
            }

            fn check_ranges(&self) -> $crate::Result<()> {
                $($range.check($flag, &self.$field)?;)+
                $crate::parameters::included::check(&[$(&self.$part),*], &[$($flag),+])
            }
        }
    };
}

/// Stores a [`choices!`] enum as its word.
macro_rules! stored_as_word {
    ($name:ident) => {
        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(
                &self,
                to: S,
            ) -> std::result::Result<S::Ok, S::Error> {
                to.collect_str(self)
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(
                from: D,
            ) -> std::result::Result<Self, D::Error> {
                use $crate::parameters::Value;
                let word = String::deserialize(from)?;
                Self::parse(word.trim()).ok_or_else(|| {
                    let words = Self::words().join(", ");
                    serde::de::Error::custom(format!("'{word}' is not one of {words}"))
                })
            }
        }
    };
}
pub(crate) use stored_as_word;
