using System.Collections.Concurrent;
using System.Threading.Channels;
using Microsoft.Extensions.Logging;

namespace LayeredConfig.Tests.Support;

/// <summary>Things that happen on other threads, for a test to wait on.</summary>
public class Signals<T>
{
    private readonly Channel<T> _channel = Channel.CreateUnbounded<T>();
    private readonly ConcurrentQueue<T> _all = new();

    public int Waiting => _channel.Reader.Count;

    /// <summary>Everything so far, whether it has been waited for or not.</summary>
    public IEnumerable<T> All => _all;

    public void Add(T item)
    {
        _all.Enqueue(item);
        _channel.Writer.TryWrite(item);
    }

    public Task<T> Next() => _channel.Reader.ReadAsync().AsTask().WaitAsync(TimeSpan.FromSeconds(30));
}

/// <summary>What the library logs, as <c>Level: message</c>.</summary>
public sealed class LibraryLog : Signals<string>, ILoggerProvider, ILogger
{
    public ILogger CreateLogger(string categoryName) =>
        categoryName == "LayeredConfig" ? this : Microsoft.Extensions.Logging.Abstractions.NullLogger.Instance;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => true;

    public void Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
        Add($"{logLevel}: {formatter(state, exception)}");

    public void Dispose()
    {
    }
}
