using Mono.Cecil;
using Mono.Cecil.Cil;

namespace LayeredConfig.Tool;

/// <summary>Follows the values on one method's stack from its first instruction to its last. Where two ways meet, a value may be either's.</summary>
internal sealed class MethodReader(MethodDefinition method, SharedFlows shared, ConfigCalls calls)
{
    private readonly Dictionary<Instruction, List<Flow>> _atTargets = [];
    private readonly Dictionary<int, Flow> _locals = [];
    private List<Flow> _stack = [];

    public void Read()
    {
        foreach (var instruction in method.Body.Instructions)
        {
            if (_atTargets.Remove(instruction, out var other)) _stack = Join(_stack, other);
            Run(instruction);
            if (instruction.Operand is Instruction target) _atTargets[target] = Join(_stack, _atTargets.GetValueOrDefault(target, []));
            if (instruction.OpCode.FlowControl is FlowControl.Branch or FlowControl.Return or FlowControl.Throw) _stack = [];
        }
    }

    private static List<Flow> Join(List<Flow> first, List<Flow> second) =>
        first.Count != second.Count ? [.. first.Count > second.Count ? first : second] : [.. first.Zip(second, (one, other) => one.Or(other) with { Type = one.Type ?? other.Type })];

    // The names of these run as Pop1_pop1 or Push1_push1.
    private static int CountOf(StackBehaviour behaviour) => behaviour is StackBehaviour.Pop0 or StackBehaviour.Push0 or StackBehaviour.PopAll ? 0 : behaviour.ToString().AsSpan().Count('_') + 1;

    private static int? IndexOf(Instruction instruction, Code first) =>
        instruction.OpCode.Code >= first && instruction.OpCode.Code <= first + 3 ? instruction.OpCode.Code - first : null;

    private Flow Pop()
    {
        if (_stack is not [.., var top]) return Flow.Unknown;
        _stack.RemoveAt(_stack.Count - 1);
        return top;
    }

    private void Run(Instruction instruction)
    {
        var code = instruction.OpCode.Code;
        if (code is Code.Call or Code.Callvirt or Code.Newobj) Call((MethodReference)instruction.Operand, isNew: code == Code.Newobj);
        else if (Loaded(instruction) is { } loaded) _stack.Add(loaded);
        else if (code is Code.Stloc or Code.Stloc_S || IndexOf(instruction, Code.Stloc_0) is not null) Store(IndexOf(instruction, Code.Stloc_0) ?? ((VariableDefinition)instruction.Operand).Index);
        else if (code is Code.Stfld or Code.Stsfld) StoreField((FieldReference)instruction.Operand, hasOwner: code == Code.Stfld);
        else if (code is Code.Ret) shared.ToResult(method, Pop());
        else if (code is not (Code.Castclass or Code.Isinst or Code.Box or Code.Calli)) PassOver(instruction.OpCode);
    }

    // Null for an instruction that loads nothing of interest.
    private Flow? Loaded(Instruction instruction) => instruction.OpCode.Code switch
    {
        Code.Ldstr => new Flow { Texts = [(string)instruction.Operand] },
        Code.Ldtoken => new Flow { Token = instruction.Operand as TypeReference },
        Code.Dup => _stack.LastOrDefault(Flow.Unknown),
        Code.Ldsfld => shared.OfField((FieldReference)instruction.Operand),
        Code.Ldfld => FieldOfTop((FieldReference)instruction.Operand),
        Code.Ldloc or Code.Ldloc_S => Local(((VariableDefinition)instruction.Operand).Index),
        Code.Ldarg or Code.Ldarg_S => Parameter(((ParameterDefinition)instruction.Operand).Index),
        _ when IndexOf(instruction, Code.Ldloc_0) is { } local => Local(local),
        _ when IndexOf(instruction, Code.Ldarg_0) is { } argument => Parameter(argument - (method.HasThis ? 1 : 0)),
        _ => null,
    };

    private Flow FieldOfTop(FieldReference field)
    {
        Pop();
        return shared.OfField(field);
    }

    private Flow Local(int index) => _locals.GetValueOrDefault(index, Flow.Unknown) with { Type = method.Body.Variables[index].VariableType };

    private Flow Parameter(int index) => index < 0 ? new Flow { Type = method.DeclaringType } : shared.OfParameter(method, index);

    private void Store(int local) => _locals[local] = Pop().Or(_locals.GetValueOrDefault(local));

    private void StoreField(FieldReference field, bool hasOwner)
    {
        shared.ToField(field, Pop());
        if (hasOwner) Pop();
    }

    private void PassOver(OpCode code)
    {
        for (var count = CountOf(code.StackBehaviourPop); count > 0; count--) Pop();
        for (var count = CountOf(code.StackBehaviourPush); count > 0; count--) _stack.Add(Flow.Unknown);
    }

    private void Call(MethodReference target, bool isNew)
    {
        var arguments = new Flow[target.Parameters.Count + (target.HasThis && !isNew ? 1 : 0)];
        for (var index = arguments.Length - 1; index >= 0; index--) arguments[index] = Pop();
        for (var index = 0; index < target.Parameters.Count; index++) shared.ToParameter(target, index, arguments[arguments.Length - target.Parameters.Count + index]);

        var result = calls.Follow(target, arguments) ?? (isNew ? new Flow { Type = target.DeclaringType } : ResultOf(target));
        if (isNew || target.ReturnType.MetadataType != MetadataType.Void) _stack.Add(result);
    }

    // As for GetRequiredService<IConfiguration>(), the result may be of a type argument.
    private Flow ResultOf(MethodReference target)
    {
        if (target.ReturnType is not GenericParameter parameter) return shared.OfResult(target);
        var arguments = (parameter.Type == GenericParameterType.Method ? target as IGenericInstance : target.DeclaringType as IGenericInstance)?.GenericArguments;
        var type = arguments?.ElementAtOrDefault(parameter.Position);
        return (type is not null && ConfigCalls.IsConfiguration(type) ? new Flow { Sections = [type.Name == "IConfigurationSection" ? null : ""] } : Flow.Unknown) with { Type = type };
    }
}
