using System.Diagnostics.CodeAnalysis;

namespace LayeredConfig;

/// <summary>The one spelling that <see cref="NumberFormatAttribute"/> allows a number, and writes it in.</summary>
public enum NumberForm
{
    /// <summary>An integer in base ten, with no prefix.</summary>
    [SuppressMessage("Naming", "CA1720", Justification = "It names the base, not the type.")]
    Decimal = 1,

    /// <summary>An integer in base eight: <c>755</c>, <c>0755</c> or <c>0o755</c>.</summary>
    Octal,

    /// <summary>An integer in base sixteen: <c>1F</c> or <c>0x1F</c>.</summary>
    Hex,

    /// <summary>An integer as C reads it: <c>0x1F</c> is hexadecimal and <c>010</c> is eight.</summary>
    AnyBase,

    /// <summary>A floating-point number with no exponent: <c>1500.25</c>.</summary>
    Fixed,

    /// <summary>A floating-point number with an exponent: <c>1.5e3</c>.</summary>
    Scientific,

    /// <summary>A hexadecimal floating-point number: <c>0x1.8p1</c>.</summary>
    HexFloat,
}
