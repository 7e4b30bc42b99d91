namespace LayeredConfig.Values;

/// <summary>A converter that formats into a span, and so allocates nothing.</summary>
internal abstract class SpanConverter<T> : Converter<T>
{
    public sealed override bool TryFormat(T value, Span<char> destination, out int written)
    {
        var writer = new SpanWriter(destination);
        Write(value, ref writer);
        return writer.TryFinish(out written);
    }

    public sealed override string Format(T value)
    {
        Span<char> buffer = stackalloc char[128];
        int written;
        while (!TryFormat(value, buffer, out written)) buffer = new char[buffer.Length * 4];
        return new string(buffer[..written]);
    }

    protected abstract void Write(T value, ref SpanWriter writer);
}
