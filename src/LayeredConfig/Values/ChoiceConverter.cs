using System.Globalization;
using System.Runtime.CompilerServices;
using LayeredConfig.Diagnostics;

namespace LayeredConfig.Values;

/// <summary>Any enum, by its bits, so that no code is generated for each type.</summary>
internal sealed class ChoiceConverter : Converter
{
    private readonly Type _type;
    private readonly bool _isFlags;
    private readonly bool _isSigned;
    private readonly string[] _names;
    private readonly string[] _relaxed;
    private readonly string[] _written;
    private readonly ulong[] _values;

    public ChoiceConverter(Type type)
    {
        _type = type;
        _isFlags = type.IsDefined(typeof(FlagsAttribute), inherit: false);
        _isSigned = Type.GetTypeCode(type) is TypeCode.SByte or TypeCode.Int16 or TypeCode.Int32 or TypeCode.Int64;
        _names = Enum.GetNames(type);
        _relaxed = Array.ConvertAll(_names, name => Spelling.Relax(name));
        _written = new string[_names.Length];
        _values = new ulong[_names.Length];
        var values = Enum.GetValuesAsUnderlyingType(type);
        for (var i = 0; i < _names.Length; i++)
        {
            _values[i] = BitsOf(values.GetValue(i)!);
            var isUnique = Array.IndexOf(_relaxed, _relaxed[i]) == Array.LastIndexOf(_relaxed, _relaxed[i]);
            _written[i] = isUnique ? Spelling.Kebab(_names[i]) : _names[i];
        }
    }

    public override string ValueName => Spelling.Kebab(_type.Name);

    public override IReadOnlyList<string> Choices => _written;

    public bool IsFlags => _isFlags;

    public IEnumerable<string> Numbers =>
        _values.Distinct().Select(bits => _isSigned
            ? ((long)bits).ToString(CultureInfo.InvariantCulture)
            : bits.ToString(CultureInfo.InvariantCulture));

    public bool TryParseBits(ReadOnlySpan<char> text, out ulong bits)
    {
        if (!_isFlags) return TryParseOne(text, out bits);
        bits = 0;
        foreach (var range in text.SplitAny(",|+"))
        {
            if (!TryParseOne(text[range].Trim(), out var one)) return false;
            bits |= one;
        }

        return true;
    }

    public void WriteBits(ulong bits, ref SpanWriter writer)
    {
        if (Array.IndexOf(_values, bits) is var exact and >= 0)
        {
            writer.Add(_written[exact]);
        }
        else if (bits != 0 && IsDefined(bits))
        {
            var left = bits;
            for (var i = 0; i < _values.Length; i++)
            {
                if ((_values[i] & ~bits) != 0 || (_values[i] & left) == 0) continue;
                if (left != bits) writer.Add(", ");
                writer.Add(_written[i]);
                left &= ~_values[i];
            }
        }
        else if (_isSigned)
        {
            writer.AddFormatted((long)bits);
        }
        else
        {
            writer.AddFormatted(bits);
        }
    }

    public ulong BitsOf(object value) =>
        _isSigned ? (ulong)Convert.ToInt64(value, CultureInfo.InvariantCulture) : Convert.ToUInt64(value, CultureInfo.InvariantCulture);

    public override bool TryParseObject(ReadOnlySpan<char> text, out object? value)
    {
        value = TryParseBits(text, out var bits) ? Enum.ToObject(_type, bits) : null;
        return value is not null;
    }

    public override string FormatObject(object value)
    {
        for (var size = 64; ; size *= 8)
        {
            var buffer = new char[size];
            var writer = new SpanWriter(buffer);
            WriteBits(BitsOf(value), ref writer);
            if (writer.TryFinish(out var written)) return new string(buffer, 0, written);
        }
    }

    public override ParseFailure Explain(ReadOnlySpan<char> text) =>
        _isFlags ? ParseFailure.Not($"a list of {string.Join(", ", _written)}") : ParseFailure.NotOneOf(_written);

    public override string? ToStockText(ReadOnlySpan<char> text) =>
        !Enum.TryParse(_type, text, ignoreCase: true, out _) && TryParseObject(text, out var value) ? value!.ToString() : null;

    // Members that differ only in case or underscores stay reachable by their exact names.
    private bool TryParseOne(ReadOnlySpan<char> text, out ulong bits)
    {
        var found = -1;
        for (var i = 0; i < _names.Length; i++)
        {
            if (text.SequenceEqual(_names[i]) || (found < 0 && Spelling.Matches(text, _relaxed[i]))) found = i;
        }

        if (IntegerText.TryRead(text, default, out var negative, out var magnitude, out var overflow))
        {
            bits = negative ? ~(ulong)magnitude + 1 : (ulong)magnitude;
            var fits = !overflow && magnitude <= (_isSigned ? (ulong)long.MaxValue + (negative ? 1u : 0u) : negative ? 0 : ulong.MaxValue);
            return fits && IsDefined(bits);
        }

        bits = found < 0 ? 0 : _values[found];
        return found >= 0;
    }

    private bool IsDefined(ulong bits)
    {
        ulong covered = 0;
        foreach (var value in _values)
        {
            if (value == bits) return true;
            if ((value & ~bits) == 0) covered |= value;
        }

        return _isFlags && covered == bits;
    }
}

/// <summary>An enum without boxing, for <see cref="ConfigValue"/>.</summary>
internal sealed class ChoiceConverter<T>(ChoiceConverter inner) : SpanConverter<T>
{
    private readonly bool _isSigned = Type.GetTypeCode(typeof(T)) is TypeCode.SByte or TypeCode.Int16 or TypeCode.Int32 or TypeCode.Int64;

    public override string ValueName => inner.ValueName;

    public override bool TryParse(ReadOnlySpan<char> text, out T value)
    {
        var parsed = inner.TryParseBits(text, out var bits);
        if (!parsed) bits = 0;
        value = Unsafe.SizeOf<T>() switch
        {
            1 => Unsafe.BitCast<byte, T>((byte)bits),
            2 => Unsafe.BitCast<ushort, T>((ushort)bits),
            4 => Unsafe.BitCast<uint, T>((uint)bits),
            _ => Unsafe.BitCast<ulong, T>(bits),
        };
        return parsed;
    }

    public override ParseFailure Explain(ReadOnlySpan<char> text) => inner.Explain(text);

    protected override void Write(T value, ref SpanWriter writer) => inner.WriteBits(
        Unsafe.SizeOf<T>() switch
        {
            1 => _isSigned ? (ulong)Unsafe.BitCast<T, sbyte>(value) : Unsafe.BitCast<T, byte>(value),
            2 => _isSigned ? (ulong)Unsafe.BitCast<T, short>(value) : Unsafe.BitCast<T, ushort>(value),
            4 => _isSigned ? (ulong)Unsafe.BitCast<T, int>(value) : Unsafe.BitCast<T, uint>(value),
            _ => Unsafe.BitCast<T, ulong>(value),
        },
        ref writer);
}
