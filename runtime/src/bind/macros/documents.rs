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
            pub fn root_entry() -> $crate::generated::Entry {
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

            #[inline]
            fn xsi(&self) -> Option<&$crate::Xsi> {
                Some(&self.xsi)
            }

            #[inline]
            fn xsi_mut(&mut self) -> Option<&mut $crate::Xsi> {
                Some(&mut self.xsi)
            }
        }

        impl TryFrom<&$crate::AnyElement> for $name {
            type Error = $crate::Error;

            #[inline]
            fn try_from(element: &$crate::AnyElement) -> Result<Self, $crate::Error> {
                element.to()
            }
        }

        impl TryFrom<$crate::AnyElement> for $name {
            type Error = $crate::Error;

            #[inline]
            fn try_from(element: $crate::AnyElement) -> Result<Self, $crate::Error> {
                element.to()
            }
        }

        impl TryFrom<&$name> for $crate::AnyElement {
            type Error = $crate::Error;

            #[inline]
            fn try_from(document: &$name) -> Result<Self, $crate::Error> {
                Self::from_document(document)
            }
        }
    };
}

/// An enum of boxed roots.
#[doc(hidden)]
#[macro_export]
macro_rules! __any_root {
    ($name:ident $([$($reserved:literal),*])? $(or $undeclared:ident in $schema:path)?, $($(#[$cfg:meta])* $variant:ident($root:ty)),* $(,)?) => {
        $crate::__document!($name);

        impl $name {
            /// Reads every document that stands anywhere in an XML wrapper, in order, such as a
            /// message and its header. The wrapper's own elements are passed over. Documents may
            /// also stand one after the other with no wrapper.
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
                $crate::generated::read_envelope(&mut input, &[$($($reserved),*)?], options)
            }
        }

        impl ::std::cmp::Eq for $name {}

        impl $crate::generated::Bind for $name {
            #[inline]
            fn read(reader: &mut $crate::generated::Reader, _slot: u32) -> $crate::generated::Outcome<Self> {
                $($(#[$cfg])* if reader.is_root(<$root>::root_entry()) {
                    return reader.one(_slot).map(Self::$variant);
                })*
                $(if reader.is_root($crate::generated::Entry { schema: &$schema, element: &$crate::generated::UNDECLARED }) {
                    return reader.one(_slot).map(Self::$undeclared);
                })?
                Err(reader.unexpected())
            }

            #[inline]
            fn write(&self, _writer: &mut $crate::generated::Writer, _slot: u32) {
                match *self {
                    $($(#[$cfg])* Self::$variant(ref root) => _writer.one(_slot, root),)*
                    $(Self::$undeclared(ref root) => _writer.one(_slot, root),)?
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

            #[inline]
            fn xsi(&self) -> Option<&$crate::Xsi> {
                match *self {
                    $($(#[$cfg])* Self::$variant(ref root) => Some(&root.xsi),)*
                    $(Self::$undeclared(_) => None,)?
                }
            }

            #[inline]
            fn xsi_mut(&mut self) -> Option<&mut $crate::Xsi> {
                match *self {
                    $($(#[$cfg])* Self::$variant(ref mut root) => Some(&mut root.xsi),)*
                    $(Self::$undeclared(_) => None,)?
                }
            }
        }
    };
}

/// The methods of `Document`, for callers that do not import the trait.
#[doc(hidden)]
#[macro_export]
macro_rules! __document {
    ($name:ident) => {
        impl $name {
            /// Reads and validates a document.
            #[inline]
            pub fn from_xml(xml: &str) -> Result<Self, $crate::Error> {
                $crate::Document::from_xml(xml)
            }

            /// Reads and validates a document in any encoding.
            #[inline]
            pub fn read(input: impl ::std::io::BufRead) -> Result<Self, $crate::Error> {
                $crate::Document::read(input)
            }

            /// Like [`read`](Self::read), with options. Also gives the findings.
            #[inline]
            pub fn read_with(
                input: impl ::std::io::BufRead,
                options: &$crate::Options,
            ) -> Result<(Self, $crate::Report), $crate::Error> {
                $crate::Document::read_with(input, options)
            }

            /// Streams a document's elements of one type, in constant memory.
            #[inline]
            pub fn records<'r, Record: $crate::generated::Bind>(
                input: impl ::std::io::BufRead + 'r,
            ) -> Result<$crate::Records<'r, Record>, $crate::Error> {
                <Self as $crate::Document>::records(input)
            }

            /// Like [`records`](Self::records), with options.
            #[inline]
            pub fn records_with<'r, Record: $crate::generated::Bind>(
                input: impl ::std::io::BufRead + 'r,
                options: &$crate::Options,
            ) -> Result<$crate::Records<'r, Record>, $crate::Error> {
                <Self as $crate::Document>::records_with(input, options)
            }

            /// Checks the value against the schema.
            #[inline]
            pub fn validate(&self) -> Result<(), $crate::Error> {
                $crate::Document::validate(self)
            }

            /// Like [`validate`](Self::validate), with options. Gives the findings.
            #[inline]
            pub fn validate_with(
                &self,
                options: &$crate::Options,
            ) -> Result<$crate::Report, $crate::Error> {
                $crate::Document::validate_with(self, options)
            }

            /// The document as text, if the value is valid.
            #[inline]
            pub fn to_xml(&self) -> Result<String, $crate::Error> {
                $crate::Document::to_xml(self)
            }

            /// Like [`to_xml`](Self::to_xml), with options. Also gives the findings.
            #[inline]
            pub fn to_xml_with(
                &self,
                options: &$crate::Options,
            ) -> Result<(String, $crate::Report), $crate::Error> {
                $crate::Document::to_xml_with(self, options)
            }

            /// Writes the document in UTF-8. An invalid value writes nothing.
            #[inline]
            pub fn write(&self, output: impl ::std::io::Write) -> Result<(), $crate::Error> {
                $crate::Document::write(self, output)
            }

            /// Like [`write`](Self::write), with options. Gives the findings.
            #[inline]
            pub fn write_with(
                &self,
                output: impl ::std::io::Write,
                options: &$crate::Options,
            ) -> Result<$crate::Report, $crate::Error> {
                $crate::Document::write_with(self, output, options)
            }

            /// Writes the document as a stream. At the end of its first list of `Record`s,
            /// `supply` is called to write any number more.
            #[inline]
            pub fn write_records<Record: $crate::generated::Bind, Failure: From<$crate::Error>>(
                &self,
                output: impl ::std::io::Write,
                supply: impl FnOnce(&mut $crate::RecordWriter<Record>) -> Result<(), Failure>,
            ) -> Result<(), Failure> {
                $crate::Document::write_records(self, output, supply)
            }

            /// Like [`write_records`](Self::write_records), with options. Gives the findings.
            #[inline]
            pub fn write_records_with<
                Record: $crate::generated::Bind,
                Failure: From<$crate::Error>,
            >(
                &self,
                output: impl ::std::io::Write,
                options: &$crate::Options,
                supply: impl FnOnce(&mut $crate::RecordWriter<Record>) -> Result<(), Failure>,
            ) -> Result<$crate::Report, Failure> {
                $crate::Document::write_records_with(self, output, options, supply)
            }
        }
    };
}
