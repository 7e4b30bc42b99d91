namespace LayeredConfig;

/// <summary>
/// Saves changes to bound options in the writable file. When a call returns, the file is on disk, <c>IOptionsMonitor&lt;T&gt;</c> has the
/// value, and <c>OnChange</c> has fired. When it throws a <see cref="ConfigException"/>, the file and the options are as they were.
/// </summary>
/// <typeparam name="T">A bound type.</typeparam>
public interface IWritableOptions<T>
    where T : class
{
    /// <summary>Changes a copy of the options, validates the whole configuration as it would be, and writes the keys that changed.</summary>
    /// <param name="update">Changes the copy. It runs again if another writer saves first.</param>
    /// <example>
    /// <code>
    /// options.Update(notes => notes.Theme = "dark");
    /// </code>
    /// </example>
    void Update(Action<T> update);

    /// <summary>The same, for a type that never changes, such as a record.</summary>
    /// <param name="update">Gives the new options. It runs again if another writer saves first.</param>
    void Update(Func<T, T> update);

    /// <summary>Takes a key, or a whole section, out of the file, so that the layers beneath decide it again.</summary>
    /// <param name="key">Such as <c>theme</c> or <c>server.port</c>, inside the type's section.</param>
    void Reset(string key);

    /// <summary>The same for named options. For <c>BindEach</c>, updating a name that has no section yet makes one.</summary>
    IWritableOptions<T> Named(string name);
}
