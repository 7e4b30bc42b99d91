using Mono.Cecil;

namespace LayeredConfig.Tool;

/// <summary>What flows between methods: into a parameter, into a field, or out as a result. A round reads what the round before it wrote.</summary>
internal sealed class SharedFlows(SharedFlows? earlier = null)
{
    private const int Result = -1;

    private readonly Dictionary<Slot, Flow> _written = [];

    public Flow OfField(FieldReference field) => Read(SlotOf(field), field.FieldType);

    public Flow OfParameter(MethodReference method, int index) => Read(SlotOf(method, index), method.Parameters[index].ParameterType);

    public Flow OfResult(MethodReference method) => Read(SlotOf(method, Result), method.ReturnType);

    public void ToField(FieldReference field, Flow flow) => Write(SlotOf(field), flow);

    public void ToParameter(MethodReference method, int index, Flow flow) => Write(SlotOf(method, index), flow);

    public void ToResult(MethodReference method, Flow flow) => Write(SlotOf(method, Result), flow);

    private static Slot SlotOf(MemberReference member, int index = 0) =>
        new(member.DeclaringType.GetElementType().FullName, member.Name, (member as MethodReference)?.Parameters.Count ?? -1, index);

    // A configuration that none of the app's code is seen to give comes from the host, and is the root.
    private Flow Read(Slot slot, TypeReference type)
    {
        var flow = earlier?._written.GetValueOrDefault(slot) ?? Flow.Unknown;
        if (flow.Sections.Length == 0 && ConfigCalls.IsConfiguration(type)) flow = type.Name == "IConfigurationSection" ? new Flow { Sections = [null] } : Flow.Root;
        return flow with { Type = type };
    }

    private void Write(Slot slot, Flow flow)
    {
        if (!flow.IsEmpty) _written[slot] = flow.Or(_written.GetValueOrDefault(slot));
    }

    // By name, since a reference from another assembly is not the same object, and resolving it would be slow.
    private sealed record Slot(string Type, string Member, int ParameterCount, int Index);
}
