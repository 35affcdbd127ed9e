//! The methods and traits that are the same for every generated type of a kind.
//! They are all inline, so that a crate compiles only those that are used.

/// What every simple type has. The type implements `Simple` itself.
#[doc(hidden)]
#[macro_export]
macro_rules! __simple {
    ($name:ident, $table:path) => {
        impl $crate::generated::Bind for $name {
            #[inline]
            fn table() -> Option<&'static $crate::generated::Type> {
                Some(&$table)
            }

            #[inline]
            fn read(
                reader: &mut $crate::generated::Reader,
                slot: u32,
            ) -> $crate::generated::Outcome<Self> {
                reader.simple(slot)
            }

            #[inline]
            fn write(&self, writer: &mut $crate::generated::Writer, slot: u32) {
                writer.simple(slot, self);
            }
        }

        impl ::std::str::FromStr for $name {
            type Err = $crate::ValueError;

            #[inline]
            fn from_str(text: &str) -> Result<Self, $crate::ValueError> {
                $crate::generated::parse(&$table, text)
            }
        }

        impl ::std::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                $crate::generated::display(self, f)
            }
        }
    };
}

/// A newtype's way in and out of XML.
#[doc(hidden)]
#[macro_export]
macro_rules! __newtype {
    ($name:ident, $table:path) => {
        $crate::__simple!($name, $table);

        impl $crate::generated::Simple for $name {
            #[inline]
            fn parse(value: &$crate::generated::Lexical) -> Option<Self> {
                $crate::generated::Simple::parse(value).map(Self)
            }

            #[inline]
            fn format(&self, output: &mut $crate::generated::Output) {
                $crate::generated::Simple::format(&self.0, output);
            }
        }
    };
}

/// A string with facets.
#[doc(hidden)]
#[macro_export]
macro_rules! __text {
    ($name:ident, $table:path) => {
        $crate::__newtype!($name, $table);

        impl $name {
            /// Checks a text against the type's facets.
            #[inline]
            pub fn new(text: impl AsRef<str>) -> Result<Self, $crate::ValueError> {
                text.as_ref().parse()
            }

            /// The text.
            #[inline]
            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        impl ::std::ops::Deref for $name {
            type Target = str;

            #[inline]
            fn deref(&self) -> &str {
                &self.0
            }
        }

        impl AsRef<str> for $name {
            #[inline]
            fn as_ref(&self) -> &str {
                &self.0
            }
        }

        impl PartialEq<&str> for $name {
            #[inline]
            fn eq(&self, other: &&str) -> bool {
                self.as_str() == *other
            }
        }
    };
}

/// Any other value with facets.
#[doc(hidden)]
#[macro_export]
macro_rules! __value {
    ($name:ident, $inner:ty, $table:path) => {
        $crate::__newtype!($name, $table);

        impl $name {
            /// Checks a value against the type's facets.
            #[inline]
            pub fn new(value: $inner) -> Result<Self, $crate::ValueError> {
                $crate::generated::check(&$table, &value).map(|()| Self(value))
            }

            /// The value.
            #[inline]
            pub fn get(&self) -> &$inner {
                &self.0
            }

            /// Gives up the facets.
            #[inline]
            pub fn into_inner(self) -> $inner {
                self.0
            }
        }

        impl ::std::ops::Deref for $name {
            type Target = $inner;

            #[inline]
            fn deref(&self) -> &$inner {
                &self.0
            }
        }
    };
}

/// An enum with `ALL` and `as_str`, and perhaps a variant for unlisted codes.
#[doc(hidden)]
#[macro_export]
macro_rules! __codes {
    ($name:ident, $table:path) => {
        $crate::__codes!(@ $name, $table, |value| {
            $crate::generated::find_code(value, Self::ALL, |code| code.as_str())
        });
    };
    ($name:ident, $table:path, $unlisted:ident) => {
        $crate::__codes!(@ $name, $table, |value| {
            let (_, member) = value.member()?;
            let listed = Self::ALL.iter().find(|code| code.as_str() == member.text());
            Some(listed.cloned().unwrap_or_else(|| Self::$unlisted(member.text().into())))
        });
    };
    (@ $name:ident, $table:path, |$value:ident| $parse:block) => {
        $crate::__simple!($name, $table);

        impl $crate::generated::Simple for $name {
            #[inline]
            fn parse($value: &$crate::generated::Lexical) -> Option<Self> $parse

            #[inline]
            fn format(&self, output: &mut $crate::generated::Output) {
                output.push(self.as_str());
            }
        }
    };
}

/// serde by way of a type's text, checked on the way in.
#[doc(hidden)]
#[macro_export]
macro_rules! __serde_text {
    ($name:ident) => {
        $crate::__serde_value!(@ $name, String, |this| &this.to_string(), |text| text.parse());
    };
}

/// serde by way of a newtype's value, checked on the way in.
#[doc(hidden)]
#[macro_export]
macro_rules! __serde_value {
    ($name:ident, $inner:ty) => {
        $crate::__serde_value!(@ $name, $inner, |this| &this.0, |value| Self::new(value));
    };
    (@ $name:ident, $inner:ty, |$this:ident| $out:expr, |$value:ident| $check:expr) => {
        impl $crate::generated::serde::Serialize for $name {
            fn serialize<__S: $crate::generated::serde::Serializer>(&self, serializer: __S) -> Result<__S::Ok, __S::Error> {
                let $this = self;
                $crate::generated::serde::Serialize::serialize($out, serializer)
            }
        }

        impl<'de> $crate::generated::serde::Deserialize<'de> for $name {
            fn deserialize<__D: $crate::generated::serde::Deserializer<'de>>(deserializer: __D) -> Result<Self, __D::Error> {
                let $value: $inner = $crate::generated::serde::Deserialize::deserialize(deserializer)?;
                $check.map_err($crate::generated::serde::de::Error::custom)
            }
        }
    };
}

/// The type of one global element.
#[doc(hidden)]
#[macro_export]
macro_rules! __root {
    ($name:ident, $schema:path, $element:path) => {
        $crate::__document!($name);

        impl $name {
            #[doc(hidden)]
            #[inline]
            pub(crate) fn root_entry() -> $crate::generated::Entry {
                $crate::generated::Entry {
                    schema: &$schema,
                    element: &$element,
                }
            }
        }

        impl $crate::generated::Root for $name {
            #[inline]
            fn entries(entries: &mut Vec<$crate::generated::Entry>) {
                entries.push(Self::root_entry());
            }

            #[inline]
            fn entry(&self) -> $crate::generated::Entry {
                Self::root_entry()
            }
        }
    };
}

/// A root that wraps a value of its element's type.
#[doc(hidden)]
#[macro_export]
macro_rules! __content {
    ($name:ident, $field:ident, $content:ty) => {
        impl ::std::ops::Deref for $name {
            type Target = $content;

            #[inline]
            fn deref(&self) -> &$content {
                &self.$field
            }
        }

        impl ::std::ops::DerefMut for $name {
            #[inline]
            fn deref_mut(&mut self) -> &mut $content {
                &mut self.$field
            }
        }
    };
}

/// An enum of boxed roots.
#[doc(hidden)]
#[macro_export]
macro_rules! __any_root {
    ($name:ident, $($(#[$cfg:meta])* $variant:ident($root:ty)),* $(,)?) => {
        $crate::__document!($name);

        impl $name {
            /// Reads every document that stands anywhere in an XML wrapper, in order, such as a
            /// message and its `AppHdr`. The wrapper's own elements are passed over.
            #[inline]
            pub fn read_envelope(input: impl ::std::io::BufRead) -> Result<Vec<Self>, $crate::Error> {
                Self::read_envelope_with(input, &$crate::Options::new()).map(|(documents, _)| documents)
            }

            /// Like [`read_envelope`](Self::read_envelope), with options. Also gives the findings.
            #[inline]
            pub fn read_envelope_with(
                mut input: impl ::std::io::BufRead,
                options: &$crate::Options,
            ) -> Result<(Vec<Self>, $crate::Report), $crate::Error> {
                $crate::generated::read_envelope(&mut input, options)
            }
        }

        impl $crate::generated::Bind for $name {
            #[inline]
            fn read(reader: &mut $crate::generated::Reader, _slot: u32) -> $crate::generated::Outcome<Self> {
                $($(#[$cfg])* if reader.is_root(<$root>::root_entry()) {
                    return reader.read(_slot).map(Self::$variant);
                })*
                Err(reader.unexpected())
            }

            #[inline]
            fn write(&self, _writer: &mut $crate::generated::Writer, _slot: u32) {
                match *self {
                    $($(#[$cfg])* Self::$variant(ref root) => _writer.write(_slot, root),)*
                }
            }
        }

        impl $crate::generated::Root for $name {
            #[inline]
            fn entries(_entries: &mut Vec<$crate::generated::Entry>) {
                $($(#[$cfg])* _entries.push(<$root>::root_entry());)*
            }

            #[inline]
            fn entry(&self) -> $crate::generated::Entry {
                match *self {
                    $($(#[$cfg])* Self::$variant(_) => <$root>::root_entry(),)*
                }
            }
        }
    };
}

/// The methods of a whole document.
#[doc(hidden)]
#[macro_export]
macro_rules! __document {
    ($name:ident) => {
        impl $name {
            /// Reads and validates a document.
            #[inline]
            pub fn from_xml(xml: &str) -> Result<Self, $crate::Error> {
                $crate::generated::from_xml(xml)
            }

            /// Reads and validates a document in any encoding.
            #[inline]
            pub fn read(input: impl ::std::io::BufRead) -> Result<Self, $crate::Error> {
                Self::read_with(input, &$crate::Options::new()).map(|(document, _)| document)
            }

            /// Like [`read`](Self::read), with options. Also gives the findings.
            #[inline]
            pub fn read_with(
                mut input: impl ::std::io::BufRead,
                options: &$crate::Options,
            ) -> Result<(Self, $crate::Report), $crate::Error> {
                $crate::generated::read(&mut input, options)
            }

            /// Streams a document's elements of one type, in constant memory.
            #[inline]
            pub fn records<'r, Record: $crate::generated::Bind>(
                input: impl ::std::io::BufRead + 'r,
            ) -> Result<$crate::Records<'r, Record>, $crate::Error> {
                Self::records_with(input, &$crate::Options::new())
            }

            /// Like [`records`](Self::records), with options.
            #[inline]
            pub fn records_with<'r, Record: $crate::generated::Bind>(
                input: impl ::std::io::BufRead + 'r,
                options: &$crate::Options,
            ) -> Result<$crate::Records<'r, Record>, $crate::Error> {
                $crate::generated::records::<Self, Record>(Box::new(input), options)
            }

            /// Checks the value against the schema.
            #[inline]
            pub fn validate(&self) -> Result<(), $crate::Error> {
                self.validate_with(&$crate::Options::new()).map(drop)
            }

            /// Like [`validate`](Self::validate), with options. Gives the findings.
            #[inline]
            pub fn validate_with(
                &self,
                options: &$crate::Options,
            ) -> Result<$crate::Report, $crate::Error> {
                $crate::generated::validate(self, options)
            }

            /// The document as text, if the value is valid.
            #[inline]
            pub fn to_xml(&self) -> Result<String, $crate::Error> {
                $crate::generated::to_xml(self)
            }

            /// Writes the document in UTF-8. An invalid value writes nothing.
            #[inline]
            pub fn write(&self, output: impl ::std::io::Write) -> Result<(), $crate::Error> {
                self.write_with(output, &$crate::Options::new()).map(drop)
            }

            /// Like [`write`](Self::write), with options. Gives the findings.
            #[inline]
            pub fn write_with(
                &self,
                mut output: impl ::std::io::Write,
                options: &$crate::Options,
            ) -> Result<$crate::Report, $crate::Error> {
                $crate::generated::write(self, &mut output, options)
            }

            /// Writes the document as a stream. At the end of its first list of `Record`s,
            /// `supply` is called to write any number more.
            #[inline]
            pub fn write_records<Record: $crate::generated::Bind, Failure: From<$crate::Error>>(
                &self,
                output: impl ::std::io::Write,
                supply: impl FnOnce(&mut $crate::RecordWriter<Record>) -> Result<(), Failure>,
            ) -> Result<(), Failure> {
                self.write_records_with(output, &$crate::Options::new(), supply)
                    .map(drop)
            }

            /// Like [`write_records`](Self::write_records), with options. Gives the findings.
            #[inline]
            pub fn write_records_with<
                Record: $crate::generated::Bind,
                Failure: From<$crate::Error>,
            >(
                &self,
                mut output: impl ::std::io::Write,
                options: &$crate::Options,
                supply: impl FnOnce(&mut $crate::RecordWriter<Record>) -> Result<(), Failure>,
            ) -> Result<$crate::Report, Failure> {
                $crate::generated::write_records(self, &mut output, options, supply)
            }
        }
    };
}
