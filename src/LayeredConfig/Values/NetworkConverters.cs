using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace LayeredConfig.Values;

/// <summary>Addresses, end points and networks, read more strictly than the base library reads them.</summary>
internal static class NetworkConverters
{
    public static Converter? For(Type type)
    {
        if (type == typeof(IPAddress)) return Address();
        if (type == typeof(IPEndPoint)) return AddressAndPort();
        if (type == typeof(DnsEndPoint)) return HostAndPort();
        if (type == typeof(IPNetwork)) return Network();
        return null;
    }

    private static ParsedConverter<IPAddress> Address() =>
        new("address", "an IP address, such as 10.0.0.1 or ::1", TryParseAddress, value => value.ToString());

    private static ParsedConverter<IPEndPoint> AddressAndPort() => new(
        "address:port", "an IP address and port, such as 10.0.0.1:80 or [::1]:80", TryParseIPEndPoint, value => value.ToString());

    private static ParsedConverter<DnsEndPoint> HostAndPort() =>
        new("host:port", "a host and port, such as example.com:80", TryParseDnsEndPoint, FormatDnsEndPoint);

    private static ParsedConverter<IPNetwork> Network() =>
        new("network", "a network with no host bits set, such as 10.0.0.0/8", TryParseNetwork, value => value.ToString());

    private static bool TryParseAddress(string text, [MaybeNullWhen(false)] out IPAddress value)
    {
        if (!IPAddress.TryParse(text, out value)) return false;

        // The base library also reads "10.1" as 10.0.0.1 and "010.0.0.1" as 8.0.0.1.
        if (value.AddressFamily == AddressFamily.InterNetwork) return value.ToString() == text;

        // And it drops the port of "[::1]:80".
        return !text.Contains("]:", StringComparison.Ordinal);
    }

    private static bool TryParseIPEndPoint(string text, [MaybeNullWhen(false)] out IPEndPoint value)
    {
        value = null;
        if (!TrySplitPort(text, out var host, out var port)) return false;
        if (!TryParseAddress(host, out var address)) return false;

        value = new IPEndPoint(address, port);
        return true;
    }

    private static bool TryParseDnsEndPoint(string text, [MaybeNullWhen(false)] out DnsEndPoint value)
    {
        value = null;
        if (!TrySplitPort(text, out var host, out var port)) return false;
        if (Uri.CheckHostName(host) == UriHostNameType.Unknown) return false;

        value = new DnsEndPoint(host, port);
        return true;
    }

    private static bool TryParseNetwork(string text, out IPNetwork value)
    {
        if (!IPNetwork.TryParse(text, out value)) return false;
        if (!TryParseAddress(text[..text.IndexOf('/')], out var written)) return false;

        // The base library clears any host bits, so an address that had some comes back changed.
        return written.Equals(value.BaseAddress);
    }

    private static string FormatDnsEndPoint(DnsEndPoint value) =>
        NeedsBrackets(value.Host) ? $"[{value.Host}]:{value.Port}" : $"{value.Host}:{value.Port}";

    private static bool TrySplitPort(string text, out string host, out ushort port)
    {
        host = "";
        port = 0;
        var colon = text.LastIndexOf(':');
        if (colon < 0) return false;

        host = text[..colon];
        var hasBrackets = host.StartsWith('[') && host.EndsWith(']');
        if (hasBrackets) host = host[1..^1];
        if (host.Length == 0) return false;
        if (hasBrackets != NeedsBrackets(host)) return false;

        var digits = text.AsSpan(colon + 1);
        return IntegerText.IsDigits(digits) && ushort.TryParse(digits, CultureInfo.InvariantCulture, out port);
    }

    // The colons of an IPv6 address would be confused with the one before the port.
    private static bool NeedsBrackets(string host) => host.Contains(':');
}
