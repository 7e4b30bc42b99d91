using LayeredConfig.Diagnostics;

namespace LayeredConfig.Sources;

/// <summary>Reads the library's own flags. They set no key, but name a file to read or a command to run.</summary>
internal sealed class BuiltInFlagReader(ArgumentRules rules, ArgumentStream stream, ArgumentValues values, Report report)
{
    public List<FileRequest> ConfigFiles { get; } = [];

    public List<string> Profiles { get; } = [];

    private static string[] UsualExtensions => [".ini", ".json", ".conf", ".yaml", ".yml", ".toml", ".env"];

    /// <summary>The first command given, unless help is asked for as well.</summary>
    public BuiltInCommand? Command { get; private set; }

    public bool TryReadWindowsHelp(Token token)
    {
        if (token.Text != "/?") return false;
        return TryRead(new GivenFlag(token, token.Text), BuiltInFlag.Help.Name);
    }

    /// <summary>False if the flag is not the library's in this program.</summary>
    public bool TryRead(GivenFlag given, string name)
    {
        var checksFiles = rules.MayCheckFiles && name == BuiltInFlag.Check.Name && given.AttachedValue == BuiltInFlag.FilesOnly;
        if ((checksFiles ? BuiltInFlag.Check : rules.FindBuiltIn(name)) is not { } flag) return false;
        if (flag == BuiltInFlag.Config && !rules.OwnsFileFlags && !rules.HasDefaultFile) return TryReadExistingConfigFile(given);
        if (rules.IsGenerated && flag != BuiltInFlag.Profile) return false;

        Read(given, flag);
        return true;
    }

    private static Problem? CheckValue(GivenFlag given, BuiltInFlag flag, string? value)
    {
        if (flag.NeedsValue && string.IsNullOrEmpty(value))
        {
            var expected = flag.Choices is null ? flag.ValueName! : string.Join('|', flag.Choices);
            return Problem.MissingArgument(given.Flag, expected);
        }

        if (value is null) return null;
        if (flag.ValueName is null) return Problem.UnwantedArgument(given.Flag);
        if (flag.Choices is null || FindChoice(flag, value) is not null) return null;
        return Problem.BadText(given.Flag, Display.Value(value), ParseFailure.NotOneOf(flag.Choices));
    }

    private static string? FindChoice(BuiltInFlag flag, string? value) =>
        flag.Choices?.FirstOrDefault(choice => choice.Equals(value, StringComparison.OrdinalIgnoreCase));

    private void Read(GivenFlag given, BuiltInFlag flag)
    {
        // Taking the value moves the stream on, so the flag's span is noted first.
        var span = given.FlagSpan(stream.Order);
        var value = TakesNextArgument(flag) ? values.TakeValue(given)?.Text : given.AttachedValue;
        if (CheckValue(given, flag, value) is { } problem)
        {
            report.Add(problem, span, given.Flag);
            return;
        }

        if (flag == BuiltInFlag.Config) ConfigFiles.Add(RequestFor(value!, given));
        else if (flag == BuiltInFlag.Profile) Profiles.Add(value!);
        else if (flag == BuiltInFlag.Help) Command = new BuiltInCommand(flag, value);
        else Command ??= new BuiltInCommand(flag, FindChoice(flag, value) ?? value);
    }

    // A flag whose value is optional takes the next argument only if that is one of its choices, or a format that it must refuse.
    private bool TakesNextArgument(BuiltInFlag flag)
    {
        if (flag.NeedsValue) return true;
        if (flag == BuiltInFlag.Help) return !rules.NamesCommand(stream.Peek());
        var next = stream.Peek()?.Text;
        var namesFormat = flag.ValueName == "format" && UsualExtensions.Contains($".{next}", StringComparer.OrdinalIgnoreCase);
        return namesFormat || flag.Choices?.Contains(next) == true;
    }

    // The value is a file if there is such a file, and otherwise the app's own setting, as in "--config Release".
    private bool TryReadExistingConfigFile(GivenFlag given)
    {
        var path = given.AttachedValue ?? stream.Peek()?.Text;
        if (string.IsNullOrEmpty(path)) return false;

        var request = RequestFor(path, given);
        if (File.Exists(request.FullPath))
        {
            values.TakeValue(given);
            ConfigFiles.Add(request);
            return true;
        }

        var looksLikeFile = UsualExtensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);
        if (looksLikeFile) report.Add(Problem.ConfigFileMissing(request.FullPath), given.FlagSpan(stream.Order), given.Flag);
        return false;
    }

    private FileRequest RequestFor(string path, GivenFlag given)
    {
        var fullPath = TextFile.FullPath(path, given.Token.Source?.Directory);
        return rules.LocateConfigFile(new FileRequest(path, fullPath, SourceKind.NamedFile));
    }
}
