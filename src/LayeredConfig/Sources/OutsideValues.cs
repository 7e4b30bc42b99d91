using LayeredConfig.Diagnostics;

namespace LayeredConfig.Sources;

/// <summary>What a resolver answered: its text, null if it has none, or why it failed.</summary>
internal sealed record Resolution(string? Text, Problem? Failure = null);

/// <summary>What references can name besides settings: variables, files, and whatever the program's resolvers give.</summary>
/// <param name="variables">Those of <c>.env</c> files in order, then those of the process.</param>
/// <param name="files">Reads and watches files.</param>
/// <param name="cache">Keeps each resolver's answers for the whole load.</param>
internal sealed class OutsideValues(List<Variable> variables, FileStore files, SourceCache cache)
{
    public const string FileScheme = "file";
    public const string VariableScheme = "env";

    public required Dictionary<string, Func<string, string?>> Resolvers { get; init; }

    public bool WatchesFiles { get; init; }

    private ILookup<string, Variable> ByName => field ??= variables.ToLookup(variable => variable.Name, StringComparer.OrdinalIgnoreCase);

    /// <summary>The variable that a reference sees. As in a shell, a line of a <c>.env</c> file sees only the lines before it.</summary>
    /// <param name="name">Its name.</param>
    /// <param name="asker">The value that refers to it.</param>
    /// <param name="isExplicit">It was written <c>${env:NAME}</c>, which also finds another case, and a later line.</param>
    public Variable? FindVariable(string name, Entry asker, bool isExplicit)
    {
        var namesakes = ByName[name].Where(variable => isExplicit || variable.Name == name || OperatingSystem.IsWindows()).ToList();
        if (!asker.Source.Kind.IsVariable || !asker.Source.HasLines) return Variable.Find(namesakes, name);

        var earlier = Variable.Find(namesakes.FindAll(variable => variable.Line is null || Compare(variable.Line, asker) < 0), name);
        return earlier ?? (isExplicit ? Variable.Find(namesakes.FindAll(variable => Compare(variable.Line!, asker) > 0), name) : null);
    }

    /// <summary>Null if there is no such scheme.</summary>
    public Resolution? Resolve(string scheme, string name, Entry asker)
    {
        if (scheme.Equals(FileScheme, StringComparison.OrdinalIgnoreCase)) return ReadFile(name, asker);
        if (!Resolvers.TryGetValue(scheme, out var resolve)) return null;
        return cache.Resolved($"{scheme.ToLowerInvariant()}:{name}", () => Ask(resolve, scheme, name));
    }

    /// <summary>For a name such as <c>file:PATH</c> that gave nothing; null if it has no scheme, nor one that is like any.</summary>
    public string? WhyUnresolved(string name, Entry asker)
    {
        if (name.Split(':', 2) is not [var scheme, { Length: > 0 } argument]) return null;
        if (scheme.Equals(FileScheme, StringComparison.OrdinalIgnoreCase)) return $"the file {TextFile.FullPath(argument, asker.Source.Directory)} does not exist";
        if (scheme.Equals(VariableScheme, StringComparison.OrdinalIgnoreCase)) return null;
        if (Resolvers.ContainsKey(scheme)) return $"the resolver for '{scheme}' does not know it";
        return Spelling.Closest(scheme, Resolvers.Keys, allowPrefix: false) is { } meant ? $"did you mean '{meant}:'?" : $"for a default, write ${{{Display.Shorten(scheme)}:-…}}";
    }

    private static int Compare(Entry line, Entry asker) =>
        line.Source.Order == asker.Source.Order ? line.KeyStart - asker.KeyStart : line.Source.Order - asker.Source.Order;

    private static Resolution Ask(Func<string, string?> resolve, string scheme, string name)
    {
        try
        {
            return new Resolution(resolve(name));
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            return new Resolution(null, Problem.ResolverFailed(scheme, e.GetBaseException().Message));
        }
    }

    private Resolution ReadFile(string path, Entry asker)
    {
        if (path.Length == 0) return new Resolution(null);
        var request = new FileRequest(path, TextFile.FullPath(path, asker.Source.Directory), SourceKind.Variable) { IsOptional = true, IsWatched = WatchesFiles };
        var report = new Report();
        return new Resolution(files.ReadSecret(request, report), report.Problems.FirstOrDefault(problem => problem.Severity == ConfigSeverity.Error));
    }
}
