namespace LayeredConfig.Hosting;

/// <summary>Tells most keys that a table does not have by their length and last character, which is quicker than hashing them.</summary>
internal sealed class KeyPrefilter
{
    private const int Size = 1024;

    private readonly bool[] _taken = new bool[Size];

    public KeyPrefilter(IEnumerable<string> keys)
    {
        foreach (var key in keys) _taken[SlotOf(key)] = true;
    }

    public bool MayHave(string key) => _taken[SlotOf(key)];

    // The two cases of an ASCII letter share their five low bits.
    private static int SlotOf(string key)
    {
        var last = key is [.., var end] && char.IsAscii(end) ? end & 31 : 0;
        return ((key.Length << 5) | last) & (Size - 1);
    }
}
