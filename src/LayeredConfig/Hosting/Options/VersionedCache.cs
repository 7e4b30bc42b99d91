using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Framework;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Hosting;

/// <summary>The stock cache of a monitor, with a count of its changes. While that stands still, the monitor need not look its value up.</summary>
internal sealed class VersionedCache<[DynamicallyAccessedMembers(OptionsType.Members)] T> : IOptionsMonitorCache<T>
    where T : class
{
    private int _version;

    public OptionsCache<T> Stock { get; } = new();

    public int Version => Volatile.Read(ref _version);

    public void NoteChange() => Interlocked.Increment(ref _version);

    public T GetOrAdd(string? name, Func<T> createOptions) => Stock.GetOrAdd(name, createOptions);

    public bool TryAdd(string? name, T options) => Stock.TryAdd(name, options);

    public bool TryRemove(string? name)
    {
        var isRemoved = Stock.TryRemove(name);
        NoteChange();
        return isRemoved;
    }

    public void Clear()
    {
        Stock.Clear();
        NoteChange();
    }
}
