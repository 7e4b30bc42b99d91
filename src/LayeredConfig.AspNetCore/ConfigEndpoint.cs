using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Hosting;

namespace LayeredConfig.AspNetCore;

/// <summary>
/// Answers for the page, its JSON, its style and its script. All four have one route, so that they share its authorization, and the
/// page needs no inline code.
/// </summary>
internal sealed class ConfigEndpoint(ConfigMonitor monitor, IHostEnvironment environment)
{
    private const string Policy = "default-src 'none'; style-src 'self'; script-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

    // Each keystroke in the filter is a request, so the rows are made once for a configuration.
    private Overview? _latest;

    private Overview Overview => _latest is { } latest && latest.Config == monitor.Current ? latest : _latest = new Overview(monitor.Current, environment);

    private IReadOnlyList<ConfigDiagnostic> Refusal => monitor.LastRejection?.Diagnostics ?? [];

    public Task Answer(HttpContext context)
    {
        var (request, response) = (context.Request, context.Response);
        response.Headers.CacheControl = "no-store";
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers["Referrer-Policy"] = "no-referrer";
        response.Headers.Append("Content-Security-Policy", Policy);

        var filter = new Filter(request.Query["filter"].ToString(), OnlyChanged: request.Query.ContainsKey("changed"), ShowsAll: request.Query.ContainsKey("all"));
        var prefersJson = request.GetTypedHeaders().Accept is [{ MediaType.Value: "application/json" }, ..];
        return (request.Query["format"].ToString(), prefersJson) switch
        {
            ("css", _) => SendResource(response, "page.css", "text/css"),
            ("js", _) => SendResource(response, "page.js", "text/javascript"),
            ("json", _) or ("", true) => Send(response, "application/json", JsonPage.Write(Overview, Refusal)),
            _ => Send(response, "text/html", HtmlPage.Write(Overview, Refusal, filter)),
        };
    }

    private static Task SendResource(HttpResponse response, string name, string mediaType)
    {
        using var reader = new StreamReader(typeof(ConfigEndpoint).Assembly.GetManifestResourceStream(name)!);
        return Send(response, mediaType, reader.ReadToEnd());
    }

    private static Task Send(HttpResponse response, string mediaType, string text)
    {
        response.ContentType = $"{mediaType}; charset=utf-8";
        return response.WriteAsync(text, response.HttpContext.RequestAborted);
    }
}
