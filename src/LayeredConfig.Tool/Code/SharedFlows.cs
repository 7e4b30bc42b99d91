using Mono.Cecil;

namespace LayeredConfig.Tool;

/// <summary>What flows between methods: into a parameter, into a field, or out as a result. A round reads what the round before it wrote.</summary>
internal sealed class SharedFlows(SharedFlows? earlier = null)
{
    private const int Result = -1;

    private readonly Dictionary<string, Flow> _written = [];

    public Flow OfField(FieldReference field) => Read(NameOf(field), field.FieldType);

    public Flow OfParameter(MethodReference method, int index) => Read(NameOf(method, index), method.Parameters[index].ParameterType);

    public Flow OfResult(MethodReference method) => Read(NameOf(method, Result), method.ReturnType);

    public void ToField(FieldReference field, Flow flow) => Write(NameOf(field), flow);

    public void ToParameter(MethodReference method, int index, Flow flow) => Write(NameOf(method, index), flow);

    public void ToResult(MethodReference method, Flow flow) => Write(NameOf(method, Result), flow);

    // By name, since a reference from another assembly is not the same object, and resolving it would be slow.
    private static string NameOf(MemberReference member) => $"{member.DeclaringType.GetElementType().FullName}.{member.Name}";

    private static string NameOf(MethodReference method, int index) => $"{NameOf(method)}/{method.Parameters.Count}/{index}";

    // A configuration that none of the app's code is seen to give comes from the host, and is the root.
    private Flow Read(string name, TypeReference type)
    {
        var flow = earlier?._written.GetValueOrDefault(name) ?? Flow.Unknown;
        if (flow.Sections.Length == 0 && ConfigCalls.IsConfiguration(type)) flow = type.Name == "IConfigurationSection" ? new Flow { Sections = [null] } : Flow.Root;
        return flow with { Type = type };
    }

    private void Write(string name, Flow flow)
    {
        if (!flow.IsEmpty) _written[name] = flow.Or(_written.GetValueOrDefault(name));
    }
}
