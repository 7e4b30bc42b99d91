using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Text.RegularExpressions;

namespace LayeredConfig.Values;

/// <summary>
/// Finds the converter of a built-in type. Rare types sit in methods of their own, so that a program never loads those it
/// does not use.
/// </summary>
internal static class BuiltInConverters
{
    public static Converter? For(Type type)
    {
        if (type == typeof(string)) return TextConverter.Instance;
        if (type == typeof(int)) return new Int32Converter();
        if (type == typeof(bool)) return new BooleanConverter();
        if (type == typeof(TimeSpan)) return new DurationConverter();
        if (type == typeof(ByteSize)) return new ByteSizeConverter();
        if (type.IsEnum) return new EnumConverter(type);
        if (type == typeof(byte[])) return Bytes();
        if (type.IsGenericType || type.IsArray) return null;
        return type.Namespace switch
        {
            "System" when type.IsValueType => Number(type) ?? SystemStruct(type),
            "System" => SystemClass(type),
            "System.IO" => FileSystem(type),
            "System.Net" => NetworkConverters.For(type),
            "System.Text.RegularExpressions" => Pattern(type),
            "System.Net.Mail" => NamedConverters.MailAddresses(type),
            "System.Text" => NamedConverters.Encodings(type),
            "System.Globalization" => Culture(type),
            _ => null,
        };
    }

    // Chosen by name, so that only the instantiation that is asked for is loaded.
    private static Converter? Number(Type type)
    {
        Func<Converter>? create = type.Name switch
        {
            nameof(Int64) => () => new IntegerConverter<long>(),
            nameof(Double) => () => new FloatConverter<double>(),
            nameof(UInt16) => () => new IntegerConverter<ushort>(),
            nameof(UInt32) => () => new IntegerConverter<uint>(),
            nameof(UInt64) => () => new IntegerConverter<ulong>(),
            nameof(Int16) => () => new IntegerConverter<short>(),
            nameof(Byte) => () => new IntegerConverter<byte>(),
            nameof(SByte) => () => new IntegerConverter<sbyte>(),
            nameof(Int128) => () => new IntegerConverter<Int128>(),
            nameof(UInt128) => () => new IntegerConverter<UInt128>(),
            nameof(IntPtr) => () => new IntegerConverter<nint>(),
            nameof(UIntPtr) => () => new IntegerConverter<nuint>(),
            nameof(Single) => () => new FloatConverter<float>(),
            nameof(Half) => () => new FloatConverter<Half>(),
            nameof(Decimal) => () => new FloatConverter<decimal>(),
            _ => null,
        };
        return create?.Invoke();
    }

    private static Converter? SystemStruct(Type type)
    {
        if (type == typeof(DateTime)) return DateConverters.Moment();
        if (type == typeof(DateTimeOffset)) return DateConverters.MomentWithOffset();
        if (type == typeof(DateOnly)) return DateConverters.Date();
        if (type == typeof(TimeOnly)) return DateConverters.Time();
        if (type == typeof(Guid)) return GuidConverter();
        if (type == typeof(char)) return CharConverter();
        return null;
    }

    private static Converter? SystemClass(Type type)
    {
        if (type == typeof(Version)) return VersionConverter();
        if (type == typeof(Uri)) return UriConverter();
        if (type == typeof(TimeZoneInfo)) return NamedConverters.TimeZones();
        return null;
    }

    private static ParsedConverter<Guid> GuidConverter() =>
        new("guid", "a GUID, such as 0f8fad5b-d9cb-469f-a165-70867728950e", Guid.TryParse, value => value.ToString());

    private static ParsedConverter<char> CharConverter() =>
        new("char", "a single character", char.TryParse, value => value.ToString()) { KeepsSpace = true };

    private static ParsedConverter<Version> VersionConverter() =>
        new("version", "a version, such as 1.2.3", Version.TryParse, value => value.ToString());

    private static ParsedConverter<Uri> UriConverter() =>
        new("url", "a URL, such as https://example.com/path", TryParseUri, value => value.OriginalString) { Doubt = DoubtfulValues.OfAddress };

    private static bool TryParseUri(string text, [MaybeNullWhen(false)] out Uri value)
    {
        // A broken absolute URL must not pass as a relative one.
        var looksAbsolute = text.Contains("://", StringComparison.Ordinal) && char.IsLetter(text[0]);
        return Uri.TryCreate(text, looksAbsolute ? UriKind.Absolute : UriKind.RelativeOrAbsolute, out value);
    }

    private static Converter? FileSystem(Type type)
    {
        if (type == typeof(FileInfo)) return PathConverter("file", "a file's path", path => new FileInfo(path));
        if (type == typeof(DirectoryInfo)) return PathConverter("dir", "a folder's path", path => new DirectoryInfo(path));
        return null;
    }

    private static ParsedConverter<T> PathConverter<T>(string valueName, string expected, Func<string, T> create)
        where T : FileSystemInfo
    {
        var parse = AsParser(text => create(UserPaths.Resolve(text, directory: null)));
        return new ParsedConverter<T>(valueName, expected, parse, value => value.FullName) { KeepsSpace = true, IsPath = true };
    }

    private static ParsedConverter<byte[]> Bytes() =>
        new("base64", "Base64 text", AsParser(Convert.FromBase64String), Convert.ToBase64String);

    [SuppressMessage("Performance", "CA1859",
        Justification = "Naming Regex in the signature would load its assembly for every program.")]
    private static Converter? Pattern(Type type)
    {
        if (type != typeof(Regex)) return null;
        var parse = AsParser(text => new Regex(text, RegexOptions.CultureInvariant));
        return new ParsedConverter<Regex>("regex", "a regular expression", parse, FormatPattern) { KeepsSpace = true, IsPattern = true };
    }

    // Options given in code are written inline, so that the pattern matches the same text when read back.
    private static string FormatPattern(Regex value)
    {
        var letters = "";
        if (value.Options.HasFlag(RegexOptions.IgnoreCase)) letters += 'i';
        if (value.Options.HasFlag(RegexOptions.Multiline)) letters += 'm';
        if (value.Options.HasFlag(RegexOptions.ExplicitCapture)) letters += 'n';
        if (value.Options.HasFlag(RegexOptions.Singleline)) letters += 's';
        if (value.Options.HasFlag(RegexOptions.IgnorePatternWhitespace)) letters += 'x';
        return letters.Length == 0 ? value.ToString() : $"(?{letters}){value}";
    }

    private static ParsedConverter<CultureInfo>? Culture(Type type)
    {
        if (type != typeof(CultureInfo)) return null;
        return new("culture", "a culture's name, such as en-GB or invariant", AsParser(ParseCulture), FormatCulture);
    }

    private static CultureInfo ParseCulture(string name)
    {
        if (name.Equals("invariant", StringComparison.OrdinalIgnoreCase)) return CultureInfo.InvariantCulture;
        return CultureInfo.GetCultureInfo(name, predefinedOnly: true);
    }

    private static string FormatCulture(CultureInfo culture) => culture.Name.Length == 0 ? "invariant" : culture.Name;

    /// <summary>Adapts a method that throws for bad text. <see cref="ParsedConverter{T}"/> turns that into a refusal.</summary>
    private static TextParser<T> AsParser<T>(Func<string, T> parse) => (text, [MaybeNullWhen(false)] out value) =>
    {
        value = parse(text);
        return true;
    };
}
