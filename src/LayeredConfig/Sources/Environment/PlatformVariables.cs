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

        return ServiceOf(name) is { } service && IsLink(Variable.Find(all, service + "_PORT"));
    }

    /// <summary>Azure App Service gives connection strings as <c>SQLCONNSTR_name</c> and the like. Null for any other name.</summary>
    public static string? ConnectionStringKey(string name, out string? provider)
    {
        const string Marker = "CONNSTR_";
        var at = name.IndexOf(Marker, StringComparison.OrdinalIgnoreCase);
        var kind = at < 0 ? "" : name[..at].ToUpperInvariant();
        provider = kind switch { "SQL" or "SQLAZURE" => "System.Data.SqlClient", "MYSQL" => "MySql.Data.MySqlClient", "POSTGRESQL" => "Npgsql", _ => null };
        return provider is not null || kind is "CUSTOM" or "APIHUB" or "DOCDB" or "EVENTHUB" or "NOTIFICATIONHUB" or "REDISCACHE" or "SERVICEBUS"
            ? "ConnectionStrings:" + name[(at + Marker.Length)..].Replace("__", ":", StringComparison.Ordinal)
            : null;
    }

    // The X of X_SERVICE_HOST, X_SERVICE_PORT… or X_PORT_80_TCP….
    private static string? ServiceOf(string name)
    {
        var service = Math.Max(name.LastIndexOf("_SERVICE_HOST", StringComparison.Ordinal), name.LastIndexOf("_SERVICE_PORT", StringComparison.Ordinal));
        if (service > 0) return name[..service];
        var port = name.IndexOf("_PORT_", StringComparison.Ordinal);
        if (port <= 0) return null;
        var namesPort = name[(port + "_PORT_".Length)..].Split('_') is [var number, "TCP" or "UDP" or "SCTP", ..] && IntegerText.IsDigits(number);
        return namesPort ? name[..port] : null;
    }

    private static bool IsLink(Variable? variable) => variable?.Value.Split("://") is ["tcp" or "udp" or "sctp", _];
}
