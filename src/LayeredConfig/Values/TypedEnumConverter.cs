using System.Runtime.CompilerServices;
using LayeredConfig.Diagnostics;

namespace LayeredConfig.Values;

/// <summary>
/// An enum without boxing, for <see cref="ConfigValue"/>. It only moves bits in and out of <typeparamref name="T"/>.
/// </summary>
internal sealed class TypedEnumConverter<T>(EnumConverter inner) : SpanConverter<T>
{
    public override string ValueName => inner.ValueName;

    public override bool TryParse(ReadOnlySpan<char> text, out T value)
    {
        var parsed = inner.TryParseBits(text, out var bits);
        value = FromBits(parsed ? bits : 0);
        return parsed;
    }

    public override ParseFailure Explain(ReadOnlySpan<char> text) => inner.Explain(text);

    protected override void Write(T value, ref SpanWriter writer)
    {
        var bits = inner.IsSigned ? (ulong)ToSigned(value) : ToUnsigned(value);
        inner.WriteBits(bits, ref writer);
    }

    private static T FromBits(ulong bits) => Unsafe.SizeOf<T>() switch
    {
        1 => Unsafe.BitCast<byte, T>((byte)bits),
        2 => Unsafe.BitCast<ushort, T>((ushort)bits),
        4 => Unsafe.BitCast<uint, T>((uint)bits),
        _ => Unsafe.BitCast<ulong, T>(bits),
    };

    private static long ToSigned(T value) => Unsafe.SizeOf<T>() switch
    {
        1 => Unsafe.BitCast<T, sbyte>(value),
        2 => Unsafe.BitCast<T, short>(value),
        4 => Unsafe.BitCast<T, int>(value),
        _ => Unsafe.BitCast<T, long>(value),
    };

    private static ulong ToUnsigned(T value) => Unsafe.SizeOf<T>() switch
    {
        1 => Unsafe.BitCast<T, byte>(value),
        2 => Unsafe.BitCast<T, ushort>(value),
        4 => Unsafe.BitCast<T, uint>(value),
        _ => Unsafe.BitCast<T, ulong>(value),
    };
}
