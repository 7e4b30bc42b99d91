namespace LayeredConfig.Values;

/// <summary>An integer as it was written, before it is fitted to a type.</summary>
/// <param name="IsNegative">It has a minus sign.</param>
/// <param name="Magnitude">Its absolute value, unless that overflowed.</param>
/// <param name="Overflowed">Its absolute value is beyond 128 bits.</param>
internal readonly record struct WideInteger(bool IsNegative, UInt128 Magnitude, bool Overflowed)
{
    /// <summary>The two's complement, which a narrower type takes the low bits of.</summary>
    public UInt128 Bits => IsNegative ? ~Magnitude + 1 : Magnitude;

    /// <summary>Whether it fits a type that reaches so far below and above zero.</summary>
    public bool IsWithin(UInt128 belowZero, UInt128 aboveZero)
    {
        if (Overflowed) return false;
        return Magnitude <= (IsNegative ? belowZero : aboveZero);
    }
}
