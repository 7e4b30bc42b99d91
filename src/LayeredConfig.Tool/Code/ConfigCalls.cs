using LayeredConfig.Hook;
using Mono.Cecil;

namespace LayeredConfig.Tool;

/// <summary>Knows what the calls of Microsoft.Extensions.Configuration do with keys, and notes each key that is constant.</summary>
/// <param name="ownAssemblies">The names of the assemblies whose code is read too.</param>
internal sealed class ConfigCalls(HashSet<string> ownAssemblies)
{
    public HashSet<NamedKey> Keys { get; } = [];

    public static bool IsConfiguration(TypeReference type) => type is
    {
        Namespace: "Microsoft.Extensions.Configuration",
        Name: "IConfiguration" or "IConfigurationRoot" or "IConfigurationSection" or "IConfigurationManager" or "ConfigurationManager",
    };

    /// <summary>The binder's source generator puts its own methods, of the same names, in the place of the binder's.</summary>
    public static bool IsGeneratedBinder(TypeReference type) =>
        (type.DeclaringType ?? type).Namespace == "Microsoft.Extensions.Configuration.Binder.SourceGeneration";

    /// <summary>An instruction with this operand has to do with configuration.</summary>
    public static bool Concerns(object? operand) => operand switch
    {
        FieldReference field => IsConfiguration(field.FieldType),
        MethodReference method => IsConfiguration(method.DeclaringType) || IsConfiguration(method.ReturnType) || method.Name == "BindConfiguration"
            || (method.HasParameters && method.Parameters.Any(parameter => IsConfiguration(parameter.ParameterType))),
        _ => false,
    };

    /// <summary>Null for a call whose result says nothing of configuration.</summary>
    /// <param name="method">What is called.</param>
    /// <param name="arguments">The object first, if it has one.</param>
    public Flow? Follow(MethodReference method, Flow[] arguments)
    {
        var owner = method.DeclaringType;
        if (method.Name == "get_Name" && arguments is [{ Token: { ContainsGenericParameter: false } named }]) return new Flow { Texts = [named.Name] };
        if (owner.Namespace == "System") return OfRuntime(method, arguments);
        var isStock = owner.Namespace.StartsWith("Microsoft.Extensions.", StringComparison.Ordinal) && (!ownAssemblies.Contains(AssemblyOf(owner)) || IsGeneratedBinder(owner));
        if (isStock && OfConfiguration(method, arguments) is { } result) return result;
        if (!ownAssemblies.Contains(AssemblyOf(owner))) Note(arguments.SelectMany(argument => argument.Sections), KeyUse.HandedOn);
        return null;
    }

    private static string AssemblyOf(TypeReference type) => type.Scope is ModuleDefinition module ? module.Assembly.Name.Name : type.Scope.Name;

    // As Type.GetType takes it. Null for a type that depends on a type parameter.
    private static string? NameOf(TypeReference? type)
    {
        static string Plain(TypeReference type) => type switch
        {
            ArrayType array => $"{Plain(array.ElementType)}[]",
            GenericInstanceType generic => $"{Plain(generic.ElementType)}[{string.Join(',', generic.GenericArguments.Select(argument => $"[{NameOf(argument)}]"))}]",
            _ => type.FullName.Replace('/', '+'),
        };

        return type is null || type.ContainsGenericParameter || type.MetadataType == MetadataType.Object ? null : $"{Plain(type)}, {AssemblyOf(type)}";
    }

    private static TypeReference? TypeArgumentOf(MethodReference method, Flow[] arguments) =>
        (method as GenericInstanceMethod)?.GenericArguments[0] ?? arguments.Select(argument => argument.Token).FirstOrDefault(token => token is not null);

    private Flow? OfRuntime(MethodReference method, Flow[] arguments)
    {
        var owner = method.DeclaringType;
        var parsed = (owner.Name, method.Name) switch
        {
            ("Enum", "Parse" or "TryParse") => TypeArgumentOf(method, arguments),
            ("Convert", ['T', 'o', ..]) when method.ReturnType.IsPrimitive => method.ReturnType,
            ("Uri", ".ctor") when arguments.Length == 1 => owner,
            (_, "Parse" or "TryParse") => owner,
            _ => null,
        };
        if (parsed is not null) Note(arguments.SelectMany(argument => argument.ValueOf), KeyUse.Value, parsed);

        if (owner.Name == "String" && method.Name == "Concat" && arguments.Length > 1) return arguments.Aggregate((start, next) => start.Then(next));
        return method.Name == "GetTypeFromHandle" ? arguments[0] : null;
    }

    private Flow? OfConfiguration(MethodReference method, Flow[] arguments)
    {
        var section = Array.Find(arguments, argument => argument.Sections.Length > 0);
        var text = arguments.Skip(arguments.Length - method.Parameters.Count).Where((_, index) => method.Parameters[index].ParameterType.MetadataType == MetadataType.String).FirstOrDefault();
        var type = TypeArgumentOf(method, arguments);
        if (method.Name == "BindConfiguration") return Bound(Below(Flow.Root, text!), type);
        if (section is null) return null;

        // The generator's methods for Bind have the type in their names.
        switch (method.Name.StartsWith("Bind_", StringComparison.Ordinal) ? "Bind" : method.Name)
        {
            case "GetSection" or "GetRequiredSection":
                return new Flow { Sections = Note(Below(section, text!), KeyUse.Section) };
            case "get_Item":
                return Value(Below(section, text!));
            case "GetConnectionString":
                return Value(Below(section, new Flow { Texts = ["ConnectionStrings:"] }.Then(text!)));
            case "get_Value":
                return Value(section.Sections);
            case "GetValue":
                return type?.MetadataType == MetadataType.String ? Value(Below(section, text!)) : Bound(Below(section, text!), type);
            case "Get" or "Configure":
                return type is null ? null : Bound(section.Sections, type);
            case "Bind":
                return Bound(text is null ? section.Sections : Below(section, text), type ?? arguments[text is null ? 1 : 2].Type);
            case "GetChildren" or "AsEnumerable":
                Note(section.Sections, KeyUse.AnyBelow);
                return Flow.Unknown;
            default:
                return method.Name is "Exists" or "get_Key" or "get_Path" ? Flow.Unknown : null;
        }
    }

    private Flow Value(string?[] keys) => new() { ValueOf = [.. Note(keys, KeyUse.Value).OfType<string>()] };

    private Flow Bound(string?[] keys, TypeReference? type)
    {
        Note(keys, KeyUse.Bound, type);
        return new Flow { Type = type };
    }

    // Null stands for a key that is not constant.
    private string?[] Below(Flow sections, Flow name)
    {
        static string Join(string section, string rest) => $"{section}:{rest}".Trim(':');
        var known = sections.Sections.OfType<string>().ToList();
        var starts = name.Texts.Length + name.Starts.Length == 0 ? [""] : name.Starts;
        Note(known.SelectMany(section => starts.Select(start => Join(section, start[..(start.LastIndexOf(':') + 1)]))), KeyUse.AnyBelow);

        var hasUnknownSection = known.Count < sections.Sections.Length;
        if (hasUnknownSection) Note(name.Texts, KeyUse.Mentioned);
        string?[] keys = [.. known.SelectMany(section => name.Texts.Select(text => Join(section, text)))];
        return hasUnknownSection || starts.Length > 0 ? [.. keys, null] : keys;
    }

    private string?[] Note(IEnumerable<string?> keys, KeyUse use, TypeReference? type = null)
    {
        string?[] all = [.. keys];
        foreach (var key in all.OfType<string>().Where(key => key.Length > 0 || use == KeyUse.Bound)) Keys.Add(new NamedKey(key, use, NameOf(type)));
        return all;
    }
}
