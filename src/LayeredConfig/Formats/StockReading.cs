using System.Text;
using LayeredConfig.Framework;
using LayeredConfig.Sources;
using Microsoft.Extensions.Configuration.Ini;
using Microsoft.Extensions.Configuration.Json;

namespace LayeredConfig.Formats;

/// <summary>What the stock JSON and INI providers make of a text.</summary>
internal static class StockReading
{
    /// <summary>Null if the provider would fail.</summary>
    public static IDictionary<string, string?>? Of(string text, FileFormat? format)
    {
        using var stream = new MemoryStream(Encoding.UTF8.GetBytes(text));
        try
        {
            return format is JsonFormat ? ReadJson(stream) : ReadIni(stream);
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            return null;
        }
    }

    private static IDictionary<string, string?> ReadJson(Stream stream)
    {
        var provider = new JsonStreamConfigurationProvider(new JsonStreamConfigurationSource());
        provider.Load(stream);
        return Assumptions.DataOf(provider);
    }

    private static IDictionary<string, string?> ReadIni(Stream stream) => IniStreamConfigurationProvider.Read(stream);
}
