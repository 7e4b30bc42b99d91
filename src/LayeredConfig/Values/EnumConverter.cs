using System.Globalization;
using LayeredConfig.Diagnostics;

namespace LayeredConfig.Values;

/// <summary>Any enum. It handles a value as 64 bits, so that no code is generated for each type.</summary>
internal sealed class EnumConverter : Converter
{
    private readonly Type _type;
    private readonly Choice[] _choices;

    public EnumConverter(Type type)
    {
        _type = type;
        IsFlags = type.IsDefined(typeof(FlagsAttribute), inherit: false);
        IsSigned = Type.GetTypeCode(type) is TypeCode.SByte or TypeCode.Int16 or TypeCode.Int32 or TypeCode.Int64;
        _choices = ReadChoices();
        Choices = Array.ConvertAll(_choices, choice => choice.WrittenName);
    }

    public override string ValueName => Spelling.Kebab(_type.Name);

    public override IReadOnlyList<string> Choices { get; }

    public bool IsFlags { get; }

    /// <summary>The underlying type is signed, so the bits of a value are those of a <see cref="long"/>.</summary>
    public bool IsSigned { get; }

    /// <summary>The defined numbers, which are accepted in place of names.</summary>
    public IEnumerable<string> Numbers => _choices.Select(choice => FormatNumber(choice.Bits)).Distinct();

    public bool TryParseBits(ReadOnlySpan<char> text, out ulong bits)
    {
        if (!IsFlags) return TryParseOne(text, out bits);

        bits = 0;
        foreach (var range in text.SplitAny(",|+"))
        {
            if (!TryParseOne(text[range].Trim(), out var flag)) return false;
            bits |= flag;
        }

        return true;
    }

    /// <summary>Writes the value's name, else the flags that make it up, else its number.</summary>
    public void WriteBits(ulong bits, ref SpanWriter writer)
    {
        if (FindByBits(bits) is { } choice) writer.Add(choice.WrittenName);
        else if (bits != 0 && IsCombinationOfFlags(bits)) WriteFlags(bits, ref writer);
        else if (IsSigned) writer.AddFormatted((long)bits);
        else writer.AddFormatted(bits);
    }

    public ulong BitsOf(object value)
    {
        if (IsSigned) return (ulong)Convert.ToInt64(value, CultureInfo.InvariantCulture);
        return Convert.ToUInt64(value, CultureInfo.InvariantCulture);
    }

    public override bool TryParseObject(ReadOnlySpan<char> text, out object? value)
    {
        var parsed = TryParseBits(text, out var bits);
        value = parsed ? Enum.ToObject(_type, bits) : null;
        return parsed;
    }

    public override string FormatObject(object value)
    {
        // A list of flags can be any length, so the buffer grows until it fits.
        for (var size = 64; ; size *= 8)
        {
            var buffer = new char[size];
            var writer = new SpanWriter(buffer);
            WriteBits(BitsOf(value), ref writer);
            if (writer.TryFinish(out var written)) return new string(buffer, 0, written);
        }
    }

    public override ParseFailure Explain(ReadOnlySpan<char> text) =>
        IsFlags ? ParseFailure.Not($"a list of {string.Join(", ", Choices)}") : ParseFailure.NotOneOf(Choices);

    public override string? ToStockText(ReadOnlySpan<char> text)
    {
        var stockReadsIt = Enum.TryParse(_type, text, ignoreCase: true, out _);
        if (stockReadsIt) return null;
        return TryParseObject(text, out var value) ? value!.ToString() : null;
    }

    private Choice[] ReadChoices()
    {
        var names = Enum.GetNames(_type);
        var values = Enum.GetValuesAsUnderlyingType(_type);
        var relaxedNames = Array.ConvertAll(names, name => Spelling.Relax(name));
        var choices = new Choice[names.Length];
        for (var i = 0; i < names.Length; i++)
        {
            // Members that differ only in case or underscores are written by their exact names, so that they read back.
            var relaxed = relaxedNames[i];
            var isUnique = Array.IndexOf(relaxedNames, relaxed) == Array.LastIndexOf(relaxedNames, relaxed);
            var written = isUnique ? Spelling.Kebab(names[i]) : names[i];
            choices[i] = new Choice(names[i], relaxed, written, BitsOf(values.GetValue(i)!));
        }

        return choices;
    }

    private bool TryParseOne(ReadOnlySpan<char> text, out ulong bits)
    {
        var mayBeNumber = Sign.Skip(text) is not [var first, ..] || !char.IsLetter(first);
        if (mayBeNumber && TryReadNumber(text, out bits) is { } isDefined) return isDefined;

        var choice = FindByName(text);
        bits = choice?.Bits ?? 0;
        return choice is not null;
    }

    // Null if it is no number. It stands apart because code with 128-bit integers is not precompiled.
    private bool? TryReadNumber(ReadOnlySpan<char> text, out ulong bits)
    {
        var isNumber = IntegerText.TryRead(text, default, out var number);
        bits = (ulong)number.Bits;
        return isNumber ? FitsIn64Bits(number) && IsDefined(bits) : null;
    }

    private bool FitsIn64Bits(WideInteger number)
    {
        if (IsSigned) return number.IsWithin(belowZero: Quantity.MaxMagnitude, aboveZero: long.MaxValue);
        return number.IsWithin(belowZero: 0, aboveZero: ulong.MaxValue);
    }

    // The searches are loops, not LINQ, because reading and writing an enum must not allocate.
    private Choice? FindByName(ReadOnlySpan<char> name)
    {
        // An exact name wins, so that members which differ only in case or underscores stay reachable.
        foreach (var choice in _choices)
        {
            if (name.Equals(choice.Name, StringComparison.Ordinal)) return choice;
        }

        foreach (var choice in _choices)
        {
            if (Spelling.Matches(name, choice.RelaxedName)) return choice;
        }

        return null;
    }

    private Choice? FindByBits(ulong bits)
    {
        foreach (var choice in _choices)
        {
            if (choice.Bits == bits) return choice;
        }

        return null;
    }

    private bool IsDefined(ulong bits) => FindByBits(bits) is not null || IsCombinationOfFlags(bits);

    private bool IsCombinationOfFlags(ulong bits)
    {
        if (!IsFlags) return false;

        ulong covered = 0;
        foreach (var choice in _choices)
        {
            if (choice.IsPartOf(bits)) covered |= choice.Bits;
        }

        return covered == bits;
    }

    private void WriteFlags(ulong bits, ref SpanWriter writer)
    {
        ulong written = 0;
        foreach (var choice in _choices)
        {
            if (!choice.IsPartOf(bits)) continue;
            if (choice.IsPartOf(written)) continue;

            if (written != 0) writer.Add(", ");
            writer.Add(choice.WrittenName);
            written |= choice.Bits;
        }
    }

    private string FormatNumber(ulong bits) =>
        IsSigned ? ((long)bits).ToString(CultureInfo.InvariantCulture) : bits.ToString(CultureInfo.InvariantCulture);

    /// <summary>One member of the enum, such as <c>RoundRobin</c>, <c>roundrobin</c>, <c>round-robin</c> and 2.</summary>
    private sealed record Choice(string Name, string RelaxedName, string WrittenName, ulong Bits)
    {
        public bool IsPartOf(ulong flags) => (Bits & ~flags) == 0;
    }
}
