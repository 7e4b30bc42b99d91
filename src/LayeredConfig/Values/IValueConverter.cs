using System.Diagnostics.CodeAnalysis;

namespace LayeredConfig;

/// <summary>
/// Reads and writes the text form of <typeparamref name="T"/>. Register it with
/// <see cref="LayeredConfigBuilder.AddConverter{T}"/>.
/// </summary>
/// <typeparam name="T">The type converted.</typeparam>
public interface IValueConverter<T>
{
    /// <summary>Reads the whole of <paramref name="text"/>, or returns false.</summary>
    bool TryParse(ReadOnlySpan<char> text, [MaybeNullWhen(false)] out T value);

    /// <summary>Writes text that <see cref="TryParse"/> reads back as an equal value.</summary>
    string Format(T value);
}
