using LayeredConfig.Schema;
using LayeredConfig.Values;

namespace LayeredConfig.Sources;

/// <summary>Variables that a platform sets on its own.</summary>
internal static class PlatformVariables
{
    /// <summary>
    /// For each service in its namespace Kubernetes sets <c>X_SERVICE_HOST</c>, <c>X_SERVICE_PORT…</c>, <c>X_PORT=tcp://…</c> and
    /// <c>X_PORT_80_TCP…</c>. A program may use any one of these names too, so a variable is the platform's only with its family.
    /// </summary>
    public static bool IsKubernetes(Variable variable, List<Variable> all, Shape? setting)
    {
        var name = variable.Name;
        if (name.EndsWith("_PORT", StringComparison.Ordinal) && IsLink(variable))
        {
            var cannotBeMeant = setting is { Converter: not { Kind: ValueKind.Text }, Kind: not ShapeKind.Any };
            return cannotBeMeant || Variable.Find(all, name[..^"_PORT".Length] + "_SERVICE_HOST") is not null;
        }

        if (ServiceOf(name) is not { } service) return false;
        return IsLink(Variable.Find(all, service + "_PORT"));
    }

    /// <summary>Whether a build machine, a cloud or a pod may have set this variable, whatever the app's keys are called.</summary>
    public static bool IsOfPlatform(string name, ReadOnlySpan<char> value)
    {
        string[] platforms = ["GITHUB", "RUNNER", "ACTIONS", "GITLAB", "CI", "BUILD", "SYSTEM", "AGENT", "AWS", "AZURE", "GOOGLE", "WEBSITE", "IDENTITY", "OTEL", "DOTNET", "ASPNETCORE"];
        return platforms.Contains(name.Split('_')[0]) || ServiceOf(name) is not null || IsLink(new Variable(name, value.ToString()));
    }

    /// <summary>
    /// Azure App Service gives connection strings as <c>SQLCONNSTR_name</c> and the like. Null for any other name.
    /// </summary>
    public static string? ConnectionStringKey(string name, out string? provider)
    {
        const string Marker = "CONNSTR_";
        provider = null;
        var marker = name.IndexOf(Marker, StringComparison.OrdinalIgnoreCase);
        if (marker < 0) return null;

        var kind = name[..marker].ToUpperInvariant();
        provider = DatabaseProviderOf(kind);
        if (provider is null && !IsOtherAzureService(kind)) return null;
        return "ConnectionStrings:" + name[(marker + Marker.Length)..].Replace("__", ":", StringComparison.Ordinal);
    }

    private static string? DatabaseProviderOf(string kind) => kind switch
    {
        "SQL" or "SQLAZURE" => "System.Data.SqlClient",
        "MYSQL" => "MySql.Data.MySqlClient",
        "POSTGRESQL" => "Npgsql",
        _ => null,
    };

    private static bool IsOtherAzureService(string kind)
    {
        string[] services = ["CUSTOM", "APIHUB", "DOCDB", "EVENTHUB", "NOTIFICATIONHUB", "REDISCACHE", "SERVICEBUS"];
        return Array.IndexOf(services, kind) >= 0;
    }

    // The X of X_SERVICE_HOST, X_SERVICE_PORT… or X_PORT_80_TCP….
    private static string? ServiceOf(string name)
    {
        var serviceHost = name.AsSpan().LastIndexOf("_SERVICE_HOST");
        var servicePort = name.AsSpan().LastIndexOf("_SERVICE_PORT");
        var serviceEnd = Math.Max(serviceHost, servicePort);
        if (serviceEnd > 0) return name[..serviceEnd];

        var port = name.IndexOf("_PORT_", StringComparison.Ordinal);
        if (port <= 0) return null;
        return StartsWithPortAndProtocol(name[(port + "_PORT_".Length)..]) ? name[..port] : null;
    }

    private static bool StartsWithPortAndProtocol(string text)
    {
        var words = text.Split('_');
        if (words.Length < 2 || !IntegerText.IsDigits(words[0])) return false;
        return IsProtocol(words[1]);
    }

    // A link is Docker's word for an address such as tcp://10.0.0.1:80.
    private static bool IsLink(Variable? variable)
    {
        if (variable is null) return false;
        var parts = variable.Value.Split("://");
        return parts.Length == 2 && IsProtocol(parts[0].ToUpperInvariant());
    }

    private static bool IsProtocol(string word) => word is "TCP" or "UDP" or "SCTP";
}
