using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace LayeredConfig.Values;

internal static class NetworkConverters
{
    public static Converter? For(Type type)
    {
        if (type == typeof(IPAddress))
            return new ParsedConverter<IPAddress>("address", "an IP address, such as 10.0.0.1 or ::1", TryAddress, value => value.ToString());
        if (type == typeof(IPEndPoint))
            return new ParsedConverter<IPEndPoint>("address:port", "an IP address and port, such as 10.0.0.1:80 or [::1]:80",
                TryIPEndPoint, value => value.ToString());
        if (type == typeof(DnsEndPoint))
            return new ParsedConverter<DnsEndPoint>("host:port", "a host and port, such as example.com:80", TryDnsEndPoint, Format);
        if (type == typeof(IPNetwork))
            return new ParsedConverter<IPNetwork>("network", "a network with no host bits set, such as 10.0.0.0/8",
                TryNetwork, value => value.ToString());
        return null;
    }

    // The base library also reads "10.1" as 10.0.0.1 and "010.0.0.1" as 8.0.0.1, and drops the port of "[::1]:80".
    private static bool TryAddress(string text, [MaybeNullWhen(false)] out IPAddress value) =>
        IPAddress.TryParse(text, out value)
        && (value.AddressFamily == AddressFamily.InterNetwork ? value.ToString() == text : !text.Contains("]:", StringComparison.Ordinal));

    private static bool TryIPEndPoint(string text, [MaybeNullWhen(false)] out IPEndPoint value)
    {
        value = TrySplit(text, out var host, out var port) && TryAddress(host, out var address) ? new IPEndPoint(address, port) : null;
        return value is not null;
    }

    private static bool TryDnsEndPoint(string text, [MaybeNullWhen(false)] out DnsEndPoint value)
    {
        value = TrySplit(text, out var host, out var port) && Uri.CheckHostName(host) != UriHostNameType.Unknown ? new DnsEndPoint(host, port) : null;
        return value is not null;
    }

    private static bool TryNetwork(string text, out IPNetwork value) =>
        IPNetwork.TryParse(text, out value) && TryAddress(text[..text.IndexOf('/')], out var address) && address.Equals(value.BaseAddress);

    private static string Format(DnsEndPoint value) => value.Host.Contains(':') ? $"[{value.Host}]:{value.Port}" : $"{value.Host}:{value.Port}";

    private static bool TrySplit(string text, out string host, out ushort port)
    {
        var colon = text.LastIndexOf(':');
        (host, port) = (colon < 0 ? "" : text[..colon], 0);
        var bracketed = host is ['[', .., ']'];
        if (bracketed) host = host[1..^1];
        return host.Length > 0 && bracketed == host.Contains(':') && IntegerText.IsDigits(text.AsSpan(colon + 1))
            && ushort.TryParse(text.AsSpan(colon + 1), CultureInfo.InvariantCulture, out port);
    }
}
