using LayeredConfig.Diagnostics;

namespace LayeredConfig.Sources;

/// <summary>The one way that a file is changed: find the real file, lock it, read it if need be, and replace it all at once.</summary>
internal static class FileChange
{
    /// <param name="path">The file. Links are followed, and stay links.</param>
    /// <param name="bytes">Its new content.</param>
    /// <param name="isPrivate">A new file is for its owner only. An existing one keeps its mode.</param>
    /// <param name="check">Is given the real path under the lock, and may refuse the write by throwing.</param>
    public static void Write(string path, byte[] bytes, bool isPrivate, Action<string>? check = null) => Locked(path, realPath =>
    {
        check?.Invoke(realPath);
        AtomicFile.Write(realPath, bytes, new Privacy(isPrivate));
    });

    /// <summary>Changes the text of an existing file, in its own encoding. No other writer comes between the read and the write.</summary>
    public static void Edit(string path, Func<TextFile, string> edit) => Locked(path, realPath =>
    {
        // A pipe has no length, and reading it would wait for a writer.
        if (new FileInfo(realPath) is { Exists: true, Length: 0 }) AtomicFile.RequireWritable(realPath);
        var file = TextFile.Read(realPath);
        if (file.Problem is not null) throw Report.Failure(file.Problem);
        var text = edit(file);
        if (text != file.Text) AtomicFile.Write(realPath, Encode(text, file.Encoding!, realPath), new Privacy(HoldsSecret: false));
    });

    /// <summary>Writes a file, and makes its folder if need be. False, with nothing written, if it is no longer as it was read.</summary>
    public static bool TryReplace(string path, TextFile read, string text, bool isPrivate)
    {
        var isUnchanged = false;
        Locked(path, makesFolder: true, change: realPath =>
        {
            isUnchanged = TextFile.Read(realPath).Text == read.Text;
            if (isUnchanged) AtomicFile.Write(realPath, Encode(text, read.Encoding ?? FileEncoding.Default, realPath), new Privacy(isPrivate, FollowsSecrets: true));
        });
        return isUnchanged;
    }

    /// <summary>Gives a file another name that no file has, and says which. Null if that fails, or if the file is no longer as it was read.</summary>
    public static string? TrySetAside(string path, TextFile read)
    {
        string? newPath = null;
        try
        {
            Locked(path, realPath =>
            {
                if (TextFile.Read(realPath) is { IsMissing: true } || TextFile.Read(realPath).Text != read.Text) return;
                var name = realPath + ".broken";
                for (var number = 2; Path.Exists(name); number++) name = $"{realPath}.broken-{number}";
                File.Move(realPath, name);
                newPath = name;
            });
        }
        catch (ConfigException)
        {
            // The caller passes over the file instead.
        }

        return newPath;
    }

    // A file with no byte order mark has its encoding guessed, and new text could change the guess.
    private static byte[] Encode(string text, FileEncoding encoding, string realPath)
    {
        var bytes = encoding.Encode(text);
        if (FileEncoding.Decode(bytes, realPath, out _, out _) == text) return bytes;
        throw new IOException("the new text would not read back in the file's encoding; save the file as UTF-8 first");
    }

    private static void Locked(string path, Action<string> change, bool makesFolder = false)
    {
        var fullPath = TextFile.FullPath(path, null);
        try
        {
            if (FileErrors.IsWebAssembly) throw new IOException("files cannot be saved in WebAssembly");
            var realPath = RealPath.Of(fullPath);
            if (makesFolder) Directory.CreateDirectory(Path.GetDirectoryName(realPath)!);
            using var turn = FileLock.Take(realPath);
            change(realPath);
        }
        catch (Exception e) when (FileErrors.IsRefusal(e))
        {
            throw Report.Failure(Problem.Unwritable(fullPath, e));
        }
    }
}
