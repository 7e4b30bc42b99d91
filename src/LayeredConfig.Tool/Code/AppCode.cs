using System.Text;
using System.Text.RegularExpressions;
using LayeredConfig.Hook;
using Mono.Cecil;
using Mono.Cecil.Cil;

namespace LayeredConfig.Tool;

/// <summary>Reads an app's own assemblies, without running them, for the keys that their code names.</summary>
internal sealed partial class AppCode
{
    // Each round carries a section or a constant through one more call, field or result.
    private const int Rounds = 4;

    private static readonly string[] HostMakers =
    [
        "Microsoft.AspNetCore.Builder.WebApplication", "Microsoft.Extensions.Hosting.Host", "Microsoft.Extensions.Hosting.HostBuilder",
        "Microsoft.Extensions.Hosting.HostApplicationBuilder", "Microsoft.Extensions.Hosting.IHost", "Microsoft.Extensions.Hosting.IHostBuilder",
    ];

    private AppCode()
    {
    }

    /// <summary>It has one of the hosts that announce their building. The old <c>WebHost</c> is none.</summary>
    public bool BuildsHost { get; private init; }

    public List<NamedKey> Keys { get; private init; } = [];

    public static AppCode Read(List<string> paths)
    {
        var modules = paths.AsParallel().AsOrdered().Select(ReadModule).OfType<Module>().ToList();
        var own = modules.Select(module => module.Definition.Assembly.Name.Name).ToHashSet();
        var (shared, calls) = (new SharedFlows(), new ConfigCalls(own));
        for (var round = 0; round < Rounds; round++)
        {
            (shared, calls) = (new SharedFlows(shared), new ConfigCalls(own));
            foreach (var method in modules.SelectMany(module => module.Methods)) new MethodReader(method, shared, calls).Read();
        }

        var followed = calls.Keys.Select(key => key.Key);
        var mentioned = modules.SelectMany(module => module.Mentions).Except(followed, StringComparer.OrdinalIgnoreCase).Select(key => new NamedKey(key, KeyUse.Mentioned));
        var code = new AppCode { BuildsHost = modules.Exists(module => module.BuildsHost), Keys = [.. calls.Keys.Union(mentioned)] };
        modules.ForEach(module => module.Definition.Dispose());
        return code;
    }

    [GeneratedRegex(@"[A-Za-z][\w.-]*(:[\w.-]+)+")]
    private static partial Regex KeyWithColons();

    // Null for a file that is no assembly.
    private static Module? ReadModule(string path)
    {
        try
        {
            var definition = ModuleDefinition.ReadModule(path);
            var referred = definition.GetTypeReferences().ToList();
            var module = new Module(definition, BuildsHost: referred.Exists(type => HostMakers.Contains(type.FullName)));
            var mayNameKeys = referred.Exists(type => type.Namespace is "Microsoft.Extensions.Configuration" or "Microsoft.Extensions.Options");
            if (mayNameKeys) definition.GetTypes().Where(type => !ConfigCalls.IsGeneratedBinder(type)).ToList().ForEach(module.Add);
            return module;
        }
        catch (BadImageFormatException)
        {
            return null;
        }
    }

    private sealed record Module(ModuleDefinition Definition, bool BuildsHost)
    {
        /// <summary>Those that have to do with configuration, or that give constants to static fields.</summary>
        public List<MethodDefinition> Methods { get; } = [];

        /// <summary>The texts that look like keys, wherever they stand.</summary>
        public HashSet<string> Mentions { get; } = [];

        public void Add(TypeDefinition type)
        {
            AddAttributes(type);
            foreach (var method in type.Methods.Where(method => method.HasBody))
            {
                AddAttributes(method);
                var isRelevant = method.IsConstructor && method.IsStatic;
                foreach (var instruction in method.Body.Instructions)
                {
                    if (instruction.OpCode == OpCodes.Ldstr && KeyWithColons().Match((string)instruction.Operand) is { Success: true, Index: 0 } key) Mentions.Add(key.Value);
                    isRelevant = isRelevant || ConfigCalls.Concerns(instruction.Operand);
                }

                if (isRelevant) Methods.Add(method);
            }
        }

        // As in [RequiredScope(RequiredScopesConfigurationKey = "AzureAd:Scopes")]. Decoding an attribute would need its assembly.
        private void AddAttributes(ICustomAttributeProvider owner)
        {
            foreach (var attribute in owner.HasCustomAttributes ? owner.CustomAttributes : [])
            {
                if (attribute.AttributeType.Namespace.StartsWith("System", StringComparison.Ordinal)) continue;
                Mentions.UnionWith(KeyWithColons().Matches(Encoding.Latin1.GetString(attribute.GetBlob())).Select(key => key.Value));
            }
        }
    }
}
