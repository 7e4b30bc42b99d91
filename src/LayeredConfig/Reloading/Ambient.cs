namespace LayeredConfig.Reloading;

/// <summary>
/// A value that the code inside a scope can see, and so can the tasks that it starts, until the scope ends. While no scope is open on
/// any thread, reading it costs one field.
/// </summary>
internal sealed class Ambient<T>
    where T : class
{
    private readonly AsyncLocal<Scope?> _innermost = new();
    private int _open;

    public T? Value => Volatile.Read(ref _open) == 0 ? null : _innermost.Value?.Value;

    public IDisposable Enter(T value)
    {
        Interlocked.Increment(ref _open);
        return _innermost.Value = new Scope(this, _innermost.Value) { Value = value };
    }

    private sealed class Scope(Ambient<T> owner, Scope? outer) : IDisposable
    {
        public T? Value { get; set; }

        public void Dispose()
        {
            // A timer that was started inside keeps this scope in its context for good.
            Value = null;
            owner._innermost.Value = outer;
            Interlocked.Decrement(ref owner._open);
        }
    }
}
