//! Types that are whole documents.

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
    ($name:ident $(or $undeclared:ident in $schema:path)?, $($(#[$cfg:meta])* $variant:ident($root:ty)),* $(,)?) => {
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
                $(if reader.is_root($crate::generated::Entry { schema: &$schema, element: &$crate::generated::UNDECLARED }) {
                    return reader.read(_slot).map(Self::$undeclared);
                })?
                Err(reader.unexpected())
            }

            #[inline]
            fn write(&self, _writer: &mut $crate::generated::Writer, _slot: u32) {
                match *self {
                    $($(#[$cfg])* Self::$variant(ref root) => _writer.write(_slot, root),)*
                    $(Self::$undeclared(ref root) => _writer.write(_slot, root),)?
                }
            }
        }

        impl $crate::generated::Root for $name {
            #[inline]
            fn entries(_entries: &mut Vec<$crate::generated::Entry>) {
                $($(#[$cfg])* _entries.push(<$root>::root_entry());)*
                $(_entries.push($crate::generated::Entry { schema: &$schema, element: &$crate::generated::UNDECLARED });)?
            }

            #[inline]
            fn entry(&self) -> $crate::generated::Entry {
                match *self {
                    $($(#[$cfg])* Self::$variant(_) => <$root>::root_entry(),)*
                    $(Self::$undeclared(_) => $crate::generated::Entry { schema: &$schema, element: &$crate::generated::UNDECLARED },)?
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
