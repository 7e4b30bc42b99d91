using System.Globalization;
using System.Text;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace LayeredConfig.Tests.Saving.Generated;

/// <summary>A writable file among other sources, all drawn from one seed. Each secret that is not that file's has <see cref="Foreign"/> in it.</summary>
internal sealed class Deployment : IDisposable
{
    public const string Foreign = "FOREIGN";

    private readonly Sandbox _box = new();
    private readonly Random _random;
    // Apart from the other, so that a seed gives the same settings under either name.
    private readonly Random _spelling;
    private readonly bool _isJson;
    private readonly List<string> _variables = [];
    private readonly StringBuilder _lower = new();
    private readonly StringBuilder _included = new();
    private readonly List<IHost> _hosts = [];
    private bool _hasProvider;
    private int _names;

    public Deployment(Random random, Random spelling, bool isJson)
    {
        (_random, _spelling, _isJson) = (random, spelling, isJson);
        List<string> own = [Hosts(), .. Words("account peer mirror remote").Select(Collection)];
        own.RemoveAll(part => part.Length == 0);
        if (_included.Length > 0) own.Insert(0, "!include included.ini\n");
        _box.Write("lower.ini", _lower.ToString());
        _box.Write("included.ini", _included.ToString());
        var text = isJson ? $"{{\n{string.Join(",\n", own)}\n}}\n" : string.Concat(own);
        _box.Write(FileName, text.ReplaceLineEndings(Chance(4) ? "\r\n" : "\n"));
    }

    public string Text => File.ReadAllText(_box[FileName]);

    /// <summary>The elements that the writable file has comments and an unknown key for, by name, each with its collection.</summary>
    public Dictionary<string, string> Annotated { get; } = [];

    /// <summary>The collections in which a variable or the provider sets a key.</summary>
    public HashSet<string> Overridden { get; } = [];

    /// <summary>The collections in which another file has a secret as plain text.</summary>
    public HashSet<string> WithPlainSecret { get; } = [];

    /// <summary>The dictionary has an entry that another file gives.</summary>
    public bool HasOthersEntry { get; private set; }

    private string FileName => _isJson ? "user.json" : "user.ini";

    public EffectiveConfig Load()
    {
        if (!_hasProvider) return EffectiveConfig.Load(Configure);
        var builder = Host.CreateEmptyApplicationBuilder(new() { ContentRootPath = _box.Root });
        builder.AddLayeredConfig(Configure).Configuration.AddKeyPerFile(_box["vault"]);
        _hosts.Add(builder.Build());
        return _hosts[^1].Services.GetRequiredService<EffectiveConfig>();
    }

    public void Dispose()
    {
        _hosts.ForEach(host => host.Dispose());
        _box.Dispose();
    }

    public override string ToString() => $"lower:\n{_lower}\nincluded:\n{_included}\nvariables: {string.Join(' ', _variables)}, provider: {_hasProvider}";

    private void Configure(LayeredConfigBuilder config) => config.SetBasePath(_box.Root).AddIniFile("lower.ini").AddWritableFile(FileName)
        .AddEnvironment("APP_", Variables([.. _variables])).ExpandVariables().OnUnknownKey(UnknownKeyPolicy.Ignore).Bind<Site>()
        .RenameKey("net.names", "hosts");

    private string OldOrNew(string old, string current) => _spelling.Next(3) == 0 ? old : current;

    private bool Chance(int oneIn) => _random.Next(oneIn) == 0;

    private string Reference(string value)
    {
        _variables.Add($"V{_variables.Count}={value}");
        return $"${{env:V{_variables.Count - 1}}}";
    }

    private string Hosts()
    {
        if (Chance(2)) _lower.Append(CultureInfo.InvariantCulture, $"{OldOrNew("net.names", "hosts")} = {Reference($"l-{Foreign}")}, l2\n");
        if (Chance(2)) return "";
        var first = Reference($"h-{Foreign}");
        if (!_isJson) return $"{OldOrNew("net.names", "hosts")} = {first}, h2\n";
        return OldOrNew($"  \"net\": {{ \"names\": [\"{first}\", \"h2\"] }}", $"  \"hosts\": [\"{first}\", \"h2\"]");
    }

    private string Collection(string collection)
    {
        var lower = Elements(collection, isOwn: false, most: 2);
        foreach (var element in lower) _lower.Append(Ini(collection, element, index: null));
        List<Element> included = !_isJson && Chance(8) ? Elements(collection, isOwn: false, most: 1) : [];
        foreach (var element in included) _included.Append(Ini(collection, element, index: null));
        HasOthersEntry |= collection == "remote" && lower.Count + included.Count > 0;

        var own = Elements(collection, isOwn: true, most: 3);
        var changesLower = lower.Count > 0 && included.Count == 0 && collection != "remote" && Chance(3);
        var patchesByIndex = changesLower && collection != "peer";
        if (changesLower) own = [new Element(lower[^1].Name, patchesByIndex ? [("port", "7")] : [("name", lower[^1].Name), ("port", "7")], IsOwn: true), .. patchesByIndex ? [] : own];
        foreach (var element in own) Annotated[element.Name] = collection;
        if (lower.Concat(own).FirstOrDefault() is { } first && Chance(6)) Override(collection, collection == "remote" ? first.Name : "0");
        if (own.Count == 0) return "";
        int? index = patchesByIndex ? lower.Count - 1 : null;
        return _isJson ? Json(collection, own, index) : string.Concat(own.Select(element => Ini(collection, element, index)));
    }

    private void Override(string collection, string element)
    {
        Overridden.Add(collection);
        var isFromProvider = Chance(4);
        _hasProvider |= isFromProvider;
        if (isFromProvider) _box.Write($"vault/{collection}__{element}__password", $"vault-{Foreign}");
        else _variables.Add($"APP_{collection}__{element}__password=variable-{collection}-{Foreign}");
    }

    private List<Element> Elements(string collection, bool isOwn, int most) => [.. Enumerable.Range(0, _random.Next(most + 1)).Select(_ =>
    {
        var name = $"n{++_names:D2}";
        List<(string, string)> keys = [("name", name)];
        if (Chance(2)) keys.Add((OldOrNew("number", "port"), Chance(4) ? Reference($"{100 + _names}") : $"{_random.Next(2, 5)}"));
        var isPlain = Chance(isOwn ? 3 : 10);
        if (isPlain) keys.Add(("password", isOwn ? $"own-secret-{name}" : $"plain-{name}-{Foreign}"));
        else if (Chance(2)) keys.Add(("password", Reference($"{name}-{Foreign}")));
        if (isPlain && !isOwn) WithPlainSecret.Add(collection);
        if (Chance(4)) keys.Add(("tags", "a, b"));
        return new Element(name, keys, isOwn);
    })];

    private string Ini(string collection, Element element, int? index)
    {
        var header = collection == "remote" ? $"remote \"{element.Name}\"" : index is null ? collection : $"{collection}.{index}";
        var keys = string.Concat(element.Keys.Select(key => $"{key.Name} = {key.Value}\n"));
        var gap = Chance(2) ? "\n" : "";
        return element.IsOwn ? $"{gap}; about {element.Name}\n[{header}]\n; inside {element.Name}\n{keys}note = on {element.Name}\n" : $"[{header}]\n{keys}";
    }

    private static string Json(string collection, List<Element> elements, int? index)
    {
        var isObject = collection == "remote" || index is not null;
        var members = elements.Select(element =>
        {
            var key = !isObject ? "" : $"\"{(index is null ? element.Name : index)}\": ";
            var keys = string.Concat(element.Keys.Select(key => $"      \"{key.Name}\": \"{key.Value}\",\n"));
            return $"    // about {element.Name}\n    {key}{{\n      // inside {element.Name}\n{keys}      \"note\": \"on {element.Name}\"\n    }}";
        });
        return $"  \"{collection}\": {(isObject ? '{' : '[')}\n{string.Join(",\n", members)}\n  {(isObject ? '}' : ']')}";
    }

    private sealed record Element(string Name, List<(string Name, string Value)> Keys, bool IsOwn);
}
