using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Text.RegularExpressions;

namespace LayeredConfig.Values;

/// <summary>
/// Finds the converter of a built-in type. Rare types sit in methods of their own, so that a program never loads those it does not use.
/// </summary>
internal static class BuiltInConverters
{
    public static Converter? For(Type type)
    {
        if (type == typeof(string)) return TextConverter.Instance;
        if (type == typeof(int)) return new IntegerConverter<int>();
        if (type == typeof(bool)) return new BooleanConverter();
        if (type == typeof(TimeSpan)) return new DurationConverter();
        if (type == typeof(ByteSize)) return new ByteSizeConverter();
        if (type.IsEnum) return new ChoiceConverter(type);
        if (type == typeof(byte[])) return Bytes();
        if (type.IsGenericType || type.IsArray) return null;
        return type.Namespace switch
        {
            "System" => type.IsValueType ? Number(type) ?? SystemValue(type) : SystemClass(type),
            "System.IO" => FileSystem(type),
            "System.Net" => NetworkConverters.For(type),
            "System.Text.RegularExpressions" => Pattern(type),
            "System.Globalization" => Culture(type),
            _ => null,
        };
    }

    /// <summary>Expands a leading <c>~</c>, and starts a relative path from <paramref name="directory"/> if there is one.</summary>
    public static string ResolvePath(string path, string? directory)
    {
        if (path is "~" or ['~', '/' or '\\', ..])
            return Environment.GetFolderPath(Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify) + path[1..];
        return directory is null || path.Length == 0 ? path : Path.Combine(directory, path);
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

    private static Converter? SystemValue(Type type)
    {
        if (type == typeof(DateTime)) return DateConverters.Moment();
        if (type == typeof(DateTimeOffset)) return DateConverters.MomentWithOffset();
        if (type == typeof(DateOnly)) return DateConverters.Date();
        if (type == typeof(TimeOnly)) return DateConverters.Time();
        if (type == typeof(Guid))
            return new ParsedConverter<Guid>("guid", "a GUID, such as 0f8fad5b-d9cb-469f-a165-70867728950e",
                Guid.TryParse, value => value.ToString());
        if (type == typeof(char))
            return new ParsedConverter<char>("char", "a single character", char.TryParse, value => value.ToString()) { KeepsSpace = true };
        return null;
    }

    private static Converter? SystemClass(Type type)
    {
        if (type == typeof(Version))
            return new ParsedConverter<Version>("version", "a version, such as 1.2.3", Version.TryParse, value => value.ToString());
        if (type != typeof(Uri)) return null;
        return new ParsedConverter<Uri>(
            "url",
            "a URL, such as https://example.com/path",
            (text, [MaybeNullWhen(false)] out value) => Uri.TryCreate(text, KindOf(text), out value),
            value => value.OriginalString);
    }

    // A broken absolute URL must not pass as a relative one.
    private static UriKind KindOf(string url) =>
        url.Contains("://", StringComparison.Ordinal) && char.IsLetter(url[0]) ? UriKind.Absolute : UriKind.RelativeOrAbsolute;

    private static Converter? FileSystem(Type type)
    {
        if (type == typeof(FileInfo)) return From("file", "a file's path", text => new FileInfo(ResolvePath(text, null)), value => value.FullName);
        return type == typeof(DirectoryInfo)
            ? From("dir", "a folder's path", text => new DirectoryInfo(ResolvePath(text, null)), value => value.FullName)
            : null;
    }

    private static ParsedConverter<byte[]> Bytes() =>
        From("base64", "Base64 text", Convert.FromBase64String, Convert.ToBase64String, keepsSpace: false);

    [SuppressMessage("Performance", "CA1859", Justification = "Naming Regex in the signature would load its assembly for every program.")]
    private static Converter? Pattern(Type type) =>
        type == typeof(Regex) ? From("regex", "a regular expression", text => new Regex(text, RegexOptions.CultureInvariant), FormatPattern) : null;

    // Options given in code are written inline, so that the pattern matches the same text when read back.
    private static string FormatPattern(Regex value)
    {
        (RegexOptions Option, char Letter)[] inline =
            [(RegexOptions.IgnoreCase, 'i'), (RegexOptions.Multiline, 'm'), (RegexOptions.ExplicitCapture, 'n'),
                (RegexOptions.Singleline, 's'), (RegexOptions.IgnorePatternWhitespace, 'x')];
        var letters = string.Concat(inline.Where(pair => value.Options.HasFlag(pair.Option)).Select(pair => pair.Letter));
        return letters.Length == 0 ? value.ToString() : $"(?{letters}){value}";
    }

    private static ParsedConverter<CultureInfo>? Culture(Type type) => type != typeof(CultureInfo) ? null : From(
        "culture",
        "a culture's name, such as en-GB or invariant",
        text => text.Equals("invariant", StringComparison.OrdinalIgnoreCase)
            ? CultureInfo.InvariantCulture
            : CultureInfo.GetCultureInfo(text, predefinedOnly: true),
        value => value.Name.Length == 0 ? "invariant" : value.Name,
        keepsSpace: false);

    private static ParsedConverter<T> From<T>(string valueName, string expected, Func<string, T> parse,
        Func<T, string> format, bool keepsSpace = true) =>
        new(valueName, expected, (text, [MaybeNullWhen(false)] out value) => (value = parse(text)) is not null, format)
        {
            KeepsSpace = keepsSpace,
            IsPath = typeof(T).IsAssignableTo(typeof(FileSystemInfo)),
        };
}
