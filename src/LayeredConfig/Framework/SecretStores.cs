using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Framework;

/// <summary>Recognises the providers of secret stores. The library refers to none of their packages, so it goes by their names.</summary>
internal static class SecretStores
{
    private const string KeyVaultReference = "application/vnd.microsoft.appconfig.keyvaultref";

    // As in AzureKeyVaultConfigurationProvider, SecretsManagerConfigurationProvider or DaprSecretStoreConfigurationProvider.
    private static readonly string[] Marks =
        ["Vault", "Secret", "SystemsManager", "CredHub", "Conjur", "Doppler", "Infisical", "Akeyless", "OnePassword", "Bitwarden"];

    /// <summary>Tells which of a provider's keys are secret by their source.</summary>
    public static Predicate<string> SecretKeysOf(IConfigurationProvider provider, Func<IConfigurationProvider, bool>[] notStores)
    {
        if (provider.GetType().Name == "AzureAppConfigurationProvider") return KeyVaultReferencesOf(provider);
        var isUserSecrets = provider is FileConfigurationProvider file && Assumptions.IsUserSecrets(file.Source);
        var isStore = isUserSecrets || Assumptions.IsKeyPerFile(provider) || (IsNamedAsStore(provider.GetType()) && !Array.Exists(notStores, picks => picks(provider)));
        return _ => isStore;
    }

    private static bool IsNamedAsStore(Type? type)
    {
        if (type is null || type == typeof(ConfigurationProvider)) return false;
        var isStore = type.Name.EndsWith("Provider", StringComparison.Ordinal) && Array.Exists(Marks, mark => type.Name.Contains(mark, StringComparison.Ordinal));
        return isStore || IsNamedAsStore(type.BaseType);
    }

    // Only a private field says which values came from a vault. If that cannot be read, all count as secret.
    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "What was trimmed counts as secret.")]
    private static Predicate<string> KeyVaultReferencesOf(IConfigurationProvider provider)
    {
        var field = provider.GetType().GetField("_mappedData", BindingFlags.Instance | BindingFlags.NonPublic);
        if (field?.GetValue(provider) is not IDictionary settings) return _ => true;
        var references = new List<string>();
        foreach (DictionaryEntry setting in settings)
        {
            if (setting.Value?.GetType().GetProperty("ContentType") is not { } contentType) return _ => true;
            if ((contentType.GetValue(setting.Value) as string)?.StartsWith(KeyVaultReference, StringComparison.OrdinalIgnoreCase) == true)
                references.Add(setting.Value.GetType().GetProperty("Key")?.GetValue(setting.Value) as string ?? "");
        }

        // The app may have had a prefix trimmed from the keys. If a reference became no key that can be found, it may be any of them.
        static bool Became(string reference, string key) => reference.EndsWith(key, StringComparison.OrdinalIgnoreCase);
        var keys = Assumptions.DataOf((ConfigurationProvider)provider).Keys;
        if (references.Exists(reference => !keys.Any(key => Became(reference, key)))) return _ => true;
        return key => references.Exists(reference => Became(reference, key));
    }
}
