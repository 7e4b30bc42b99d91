using LayeredConfig.Schema;
using LayeredConfig.Values;

namespace LayeredConfig.Cataloging;

/// <summary>What the framework reads by hand, with no options type to learn it from.</summary>
internal static class FrameworkKeys
{
    public static Shape LogLevel { get; } = Choice("Trace", "Debug", "Information", "Warning", "Error", "Critical", "None");

    public static CatalogKey Root { get; } = Build();

    private static Shape Text => new(typeof(string), ShapeKind.Scalar) { Converter = TextConverter.Instance, FollowsStock = true };

    private static Shape Anything => new(typeof(object), ShapeKind.Any) { FollowsStock = true };

    public static Shape Choice(params string[] names) => new(typeof(string), ShapeKind.Scalar) { Converter = StockConverter.OfChoices(names), FollowsStock = true };

    private static CatalogKey Build()
    {
        var root = new CatalogKey("") { IsDeclared = true };
        root.Add("AllowedHosts", Text).Description = "The host names that the app answers for, with ';' between them, or * for any.";
        root.Add("ConnectionStrings").HasFreeNames = true;
        root.Add("Logging").Description = "Which messages are logged. A provider's section, such as Console, has levels of its own.";
        AddLogLevels(root.Add("Logging:LogLevel"));
        AddLogLevels(root.Add("Logging:*:LogLevel"));
        AddEndpoint(root.Add("Kestrel:EndpointDefaults"));
        AddCertificate(root.Add("Kestrel:Certificates:*"));

        var endpoint = root.Add("Kestrel:Endpoints:*");
        endpoint.Add("Url", Text).Description = "Where to listen, such as https://*:5001.";
        AddEndpoint(endpoint);
        AddCertificate(endpoint.Add("Certificate"));
        return root;
    }

    private static void AddLogLevels(CatalogKey levels)
    {
        levels.Description = "The lowest level that is logged, by category.";
        levels.Add("Default", LogLevel).Description = "The level of each category that has none of its own.";
        levels.Add("*", LogLevel);
    }

    private static void AddEndpoint(CatalogKey endpoint)
    {
        endpoint.IsClosed = true;
        endpoint.Add("Protocols", Choice("None", "Http1", "Http2", "Http1AndHttp2", "Http3", "Http1AndHttp2AndHttp3")).Description = "The versions of HTTP to speak.";
        endpoint.Add("ClientCertificateMode", Choice("NoCertificate", "AllowCertificate", "RequireCertificate", "DelayCertificate"));
        endpoint.Add("SslProtocols", Anything);
        endpoint.Add("Sni", Anything);
    }

    private static void AddCertificate(CatalogKey certificate)
    {
        certificate.IsClosed = true;
        foreach (var name in new[] { "Path", "KeyPath", "Password", "Subject", "Store", "Location", "AllowInvalid" }) certificate.Add(name, Text);
    }
}
