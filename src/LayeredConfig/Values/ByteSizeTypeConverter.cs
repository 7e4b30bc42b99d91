using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Globalization;

namespace LayeredConfig.Values;

/// <summary>Lets the stock binder and <see cref="RangeAttribute"/> read sizes.</summary>
internal sealed class ByteSizeTypeConverter : TypeConverter
{
    public override bool CanConvertFrom(ITypeDescriptorContext? context, Type sourceType) => sourceType == typeof(string);

    public override object? ConvertFrom(ITypeDescriptorContext? context, CultureInfo? culture, object value)
    {
        if (value is string text) return ByteSize.Parse(text.Trim(), CultureInfo.InvariantCulture);
        return base.ConvertFrom(context, culture, value);
    }
}
