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
        var switches = new List<string>();
        var rest = new Queue<string>(args.TakeWhile(argument => argument != "--"));
        while (rest.TryDequeue(out var argument))
        {
            var nameAndValue = argument.Split('=', 2);
            var hasValue = nameAndValue.Length == 2;
            var name = KeyOf(nameAndValue[0], hasValue);
            if (!ConfigSchema.IsHostName(name.Split(':')[0])) continue;
            if (hasValue) switches.Add($"--{name}={nameAndValue[1]}");
            else if (rest.TryPeek(out var next) && !new Token(next).IsFlag) switches.Add($"--{name}={rest.Dequeue()}");
        }

        return [.. switches];
    }

    // The forms are --key, and with a value also key=… and /key=…. Anything else names no key.
    private static string KeyOf(string written, bool hasValue)
    {
        if (written.StartsWith("--", StringComparison.Ordinal)) return written[2..];
        return hasValue ? written.TrimStart('/') : "";
    }
}
