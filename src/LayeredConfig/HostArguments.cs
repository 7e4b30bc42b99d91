using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig;

/// <summary>
/// A host builder parses its arguments before <c>AddLayeredConfig</c> can: it throws on <c>-p=80</c>, and misses <c>--environment</c> after
/// a switch.
/// </summary>
public static class HostArguments
{
    /// <summary>
    /// Only the host's own switches, such as <c>--environment</c> and <c>--urls</c>, in a form that it reads rightly. Give these to the
    /// host builder, and all of <paramref name="args"/> to <c>AddLayeredConfig</c>.
    /// </summary>
    public static string[] From(string[] args)
    {
        ArgumentNullException.ThrowIfNull(args);
        var own = new List<string>();
        for (var i = 0; i < args.Length && args[i] != "--"; i++)
        {
            var pair = args[i].Split('=', 2);
            var name = pair[0].StartsWith("--", StringComparison.Ordinal) ? pair[0][2..] : pair.Length == 2 ? pair[0].TrimStart('/') : "";
            if (!ConfigSchema.IsHostName(name.Split(':')[0])) continue;
            if (pair.Length == 2) own.Add($"--{name}={pair[1]}");
            else if (i + 1 < args.Length && !new Token(args[i + 1]).IsFlag) own.Add($"--{name}={args[++i]}");
        }

        return [.. own];
    }
}
