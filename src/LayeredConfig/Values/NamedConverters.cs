using System.Net.Mail;
using System.Text;

namespace LayeredConfig.Values;

/// <summary>The framework's objects that are found by a name: encodings, time zones and mail addresses.</summary>
internal static class NamedConverters
{
    private const string NoMark = "-no-bom";

    public static Converter? Encodings(Type type)
    {
        if (type != typeof(Encoding)) return null;
        return new ParsedConverter<Encoding>("encoding", "an encoding's name, such as utf-8 or windows-1252", TryParseEncoding, NameOf);
    }

    public static Converter TimeZones() => new ParsedConverter<TimeZoneInfo>(
        "zone", "a time zone that this machine knows, such as Europe/Paris or UTC", TimeZoneInfo.TryFindSystemTimeZoneById, zone => zone.Id);

    public static Converter? MailAddresses(Type type)
    {
        if (type != typeof(MailAddress)) return null;
        return new ParsedConverter<MailAddress>("address", "a mail address, such as ann@example.com", MailAddress.TryCreate, address => address.ToString());
    }

    // The old code pages are looked up without registering them, which would change the whole process.
    private static bool TryParseEncoding(string name, out Encoding encoding)
    {
        encoding = name.ToLowerInvariant() switch
        {
            "utf-8" + NoMark => new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
            "utf-16" + NoMark => new UnicodeEncoding(bigEndian: false, byteOrderMark: false),
            "utf-16be" + NoMark => new UnicodeEncoding(bigEndian: true, byteOrderMark: false),
            "utf-32" + NoMark => new UTF32Encoding(bigEndian: false, byteOrderMark: false),
            "utf-32be" + NoMark => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
            "utf8" => Encoding.UTF8,
            _ => CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name),
        };
        return true;
    }

    private static string NameOf(Encoding encoding)
    {
        var canHaveMark = encoding is UTF8Encoding or UnicodeEncoding or UTF32Encoding;
        return canHaveMark && encoding.Preamble.IsEmpty ? encoding.WebName + NoMark : encoding.WebName;
    }
}
