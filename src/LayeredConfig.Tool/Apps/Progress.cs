using LayeredConfig.Diagnostics;

namespace LayeredConfig.Tool;

/// <summary>Says on a terminal what the tool is waiting for, and takes that line away again.</summary>
internal sealed class Progress : IDisposable
{
    private readonly int _length;

    public Progress(string what)
    {
        if (Console.IsErrorRedirected) return;
        var line = $"{Display.Escape(what)}...";
        _length = line.Length;
        Console.Error.Write(line);
    }

    public void Dispose()
    {
        if (_length > 0) Console.Error.Write($"\r{new string(' ', _length)}\r");
    }
}
