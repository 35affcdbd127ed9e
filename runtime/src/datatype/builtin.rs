//! XSD's built-in simple types.

macro_rules! builtins {
    ($($variant:ident $name:literal: $base:ident,)*) => {
        /// A built-in simple type.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Builtin {
            $(#[doc = concat!("`xs:", $name, "`")] $variant,)*
        }

        impl Builtin {
            /// Every built-in type, each after its base.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// The local name in the XSD namespace.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// The type that it derives from; `anySimpleType` for that type itself.
            pub fn base(self) -> Self {
                match self {
                    $(Self::$variant => Self::$base,)*
                }
            }
        }
    };
}

builtins! {
    AnySimpleType "anySimpleType": AnySimpleType,
    String "string": AnySimpleType,
    Boolean "boolean": AnySimpleType,
    Decimal "decimal": AnySimpleType,
    Float "float": AnySimpleType,
    Double "double": AnySimpleType,
    Duration "duration": AnySimpleType,
    DateTime "dateTime": AnySimpleType,
    Time "time": AnySimpleType,
    Date "date": AnySimpleType,
    GYearMonth "gYearMonth": AnySimpleType,
    GYear "gYear": AnySimpleType,
    GMonthDay "gMonthDay": AnySimpleType,
    GDay "gDay": AnySimpleType,
    GMonth "gMonth": AnySimpleType,
    HexBinary "hexBinary": AnySimpleType,
    Base64Binary "base64Binary": AnySimpleType,
    AnyUri "anyURI": AnySimpleType,
    QName "QName": AnySimpleType,
    Notation "NOTATION": AnySimpleType,
    NormalizedString "normalizedString": String,
    Token "token": NormalizedString,
    Language "language": Token,
    NmToken "NMTOKEN": Token,
    Name "Name": Token,
    NcName "NCName": Name,
    Id "ID": NcName,
    IdRef "IDREF": NcName,
    Entity "ENTITY": NcName,
    NmTokens "NMTOKENS": AnySimpleType,
    IdRefs "IDREFS": AnySimpleType,
    Entities "ENTITIES": AnySimpleType,
    Integer "integer": Decimal,
    NonPositiveInteger "nonPositiveInteger": Integer,
    NegativeInteger "negativeInteger": NonPositiveInteger,
    Long "long": Integer,
    Int "int": Long,
    Short "short": Int,
    Byte "byte": Short,
    NonNegativeInteger "nonNegativeInteger": Integer,
    UnsignedLong "unsignedLong": NonNegativeInteger,
    UnsignedInt "unsignedInt": UnsignedLong,
    UnsignedShort "unsignedShort": UnsignedInt,
    UnsignedByte "unsignedByte": UnsignedShort,
    PositiveInteger "positiveInteger": NonNegativeInteger,
}

impl Builtin {
    /// The type with this local name.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|b| b.name() == name)
    }

    /// The item type of the three built-in lists.
    pub fn item(self) -> Option<Self> {
        match self {
            Self::NmTokens => Some(Self::NmToken),
            Self::IdRefs => Some(Self::IdRef),
            Self::Entities => Some(Self::Entity),
            _ => None,
        }
    }

    /// The ancestor directly below `anySimpleType`.
    pub fn primitive(self) -> Self {
        match self.base() {
            Self::AnySimpleType => self,
            base => base.primitive(),
        }
    }

    /// Whether it is `ancestor` or derives from it.
    pub fn derives_from(self, ancestor: Self) -> bool {
        self == ancestor || (self != Self::AnySimpleType && self.base().derives_from(ancestor))
    }

    /// The least and the greatest value of an integer type.
    pub fn range(self) -> (Option<i128>, Option<i128>) {
        let signed = |bits: u32| (Some(-1 << (bits - 1)), Some((1 << (bits - 1)) - 1));
        let unsigned = |bits: u32| (Some(0), Some((1 << bits) - 1));
        match self {
            Self::NonPositiveInteger => (None, Some(0)),
            Self::NegativeInteger => (None, Some(-1)),
            Self::NonNegativeInteger => (Some(0), None),
            Self::PositiveInteger => (Some(1), None),
            Self::Long => signed(64),
            Self::Int => signed(32),
            Self::Short => signed(16),
            Self::Byte => signed(8),
            Self::UnsignedLong => unsigned(64),
            Self::UnsignedInt => unsigned(32),
            Self::UnsignedShort => unsigned(16),
            Self::UnsignedByte => unsigned(8),
            _ => (None, None),
        }
    }
}
