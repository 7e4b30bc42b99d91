namespace LayeredConfig.Diagnostics;

/// <summary>
/// The catalogue of messages. A code keeps its meaning for good; docs/diagnostics.md lists them. A value and what the program's code said
/// stay apart from the library's own words until <see cref="Render"/>, so that no caller has to mask them.
/// </summary>
internal sealed record Problem(string Code, ConfigSeverity Severity, string Message)
{
    /// <summary>The value that follows <see cref="Message"/>; null for none.</summary>
    public string? Value { get; init; }

    public string AfterValue { get; private init; } = "";

    /// <summary>What an exception or a validator said, which ends the message; null for nothing.</summary>
    public string? ProgramsWords { get; init; }

    /// <summary>The text is not well formed, or gives a key twice.</summary>
    public bool IsOfSyntax => Code is "LC1004" or "LC1005";

    public bool IsOfUnknownKey => Code == "LC3001";

    public bool IsOfMissingValue => Code == "LC3003";

    public bool IsOfProgramsCode => Code == "LC4003";

    public bool IsOfEarlyEnd { get; private init; }

    public bool IsOfWrongKind => Code == "LC2004";

    public bool IsOfIndexGap => Code == "LC2005";

    public Problem AsWarning() => this with { Severity = ConfigSeverity.Warning };

    public string Render(Redaction redaction, SourceSpan span, string key)
    {
        var value = Value is null ? "" : redaction.MayQuote(Value, span, key) ? Display.Value(Value) : Display.WithheldValue;
        return redaction.Scrub(Message + value + AfterValue) + (ProgramsWords is null ? "" : redaction.ScrubProgramsWords(ProgramsWords));
    }

    // LC1xxx: reading

    public static Problem FileMissing(string fullPath) => Error("LC1001", $"the file {fullPath} does not exist");

    public static Problem FolderMissing(string fullPath) => Error("LC1001", $"the folder {fullPath} does not exist");

    public static Problem ConfigFileMissing(string fullPath) =>
        Warning("LC1001", $"the file {fullPath} does not exist, so --config is taken as one of the program's own keys");

    public static Problem DefaultFileMissing(string fullPath) => Warning("LC1001", $"the default file {fullPath} does not exist; make it, or name another with --config");

    public static Problem NoFileMatches(string pattern) => Error("LC1001", $"no file matches {pattern}");

    public static Problem PatternInFolder(string pattern) => Unreadable(pattern, "'*' may stand only in the file's name, not in a folder's");

    public static Problem IsFolder(string fullPath) => Unreadable(fullPath, "it is a folder, not a file");

    public static Problem IsFile(string fullPath) => Unreadable(fullPath, "it is a file, not a folder");

    public static Problem MixesUtf16(string fullPath, int line) =>
        Unreadable(fullPath, $"from line {line} on it is UTF-16, as '>>' in Windows PowerShell appends it; write those lines again in UTF-8");

    public static Problem IsBinary(string fullPath) => Unreadable(fullPath, "it is a binary file, not text");

    public static Problem BadEncoding(string fullPath, string encoding) =>
        Unreadable(fullPath, $"it starts as {encoding} but is not valid {encoding}; save it again as UTF-8");

    public static Problem Unreadable(string fullPath, Exception cause) => Unreadable(fullPath, Describe(cause));

    public static Problem LegacyEncoding() =>
        Warning("LC1003", "this line is not UTF-8, so it and others like it were read as Windows-1252; save the file as UTF-8");

    public static Problem Syntax(SyntaxFault fault) => Error("LC1004", fault switch
    {
        SyntaxFault.UnclosedHeader => "this looks like a section header with no closing ']'",
        SyntaxFault.UnopenedHeader => "this looks like a section header with no opening '['",
        SyntaxFault.EmptyHeader => "this section header has no name",
        SyntaxFault.TextAfterHeader => "there is text after this section header; put it on its own line, or start it with ';'",
        SyntaxFault.TomlHeader => "this is TOML's header for a list; in INI, repeat [name] with single brackets",
        SyntaxFault.EmptyKey => "there is no key before the '='",
        SyntaxFault.ColonSeparator => "this looks like 'key: value'; write 'key = value'",
        SyntaxFault.NoSeparator =>
            "this looks like a key and a value with no '=' between them; write 'key = value', or start a comment with ';'",
        SyntaxFault.LoneWord => "this key has no '='; write 'key = value'",
        SyntaxFault.LooksLikeJson => "this looks like JSON, but the file is read as INI",
        SyntaxFault.LooksLikeXml => "this looks like XML, but the file is read as INI",
        SyntaxFault.LooksLikeListItem => "this looks like a YAML list item; write 'key = a, b', or repeat the key",
        SyntaxFault.LooksLikeContinuation =>
            "this looks like the rest of the value above; end that line with ' \\', or put the value in \"\"\"triple quotes\"\"\"",
        SyntaxFault.UnquotedPem => "this private key goes on for several lines; put it in \"\"\"triple quotes\"\"\"",
        SyntaxFault.MergeConflict => "this looks like a merge conflict marker",
        SyntaxFault.UnknownDirective => "this is not '!include FILE' or '!includedir FOLDER'",
        SyntaxFault.UnclosedQuote => "this quote is never closed",
        SyntaxFault.TextAfterQuote => "there is text after the closing quote",
        SyntaxFault.BadEscape => "this is not a valid escape; write a backslash as \\\\",
        SyntaxFault.BadVariable => "this is not NAME=value",
        SyntaxFault.ShellCommand => "'set' and '$env:' belong to a Windows shell; write only NAME=value",
        SyntaxFault.JsonRoot => "a JSON configuration is one object, in braces",
        SyntaxFault.JsonEnd => "the JSON ends before every quote, bracket and brace is closed",
        SyntaxFault.JsonQuote => "invalid JSON: names and text go in plain double quotes",
        SyntaxFault.JsonWord => "invalid JSON: write true, false and null in small letters, and text in double quotes",
        SyntaxFault.JsonComma => "invalid JSON: a ',' or ':' is missing before this, or a quote is not escaped",
        SyntaxFault.JsonLineBreak => "invalid JSON: this text is not closed on its line, or holds a control character",
        _ => "invalid JSON: this character cannot stand here",
    });

    public static Problem Invalid(string format, string cause) => Error("LC1004", $"invalid {format}: {cause}");

    public static Problem Duplicate(string key, Origin first, Origin second)
    {
        var inOneFile = first.Source == second.Source && first.Line > 0;
        var places = inOneFile ? $"on line {first.Line} and on line {second.Line}" : $"at {first} and at {second}";
        return Error("LC1005", $"'{key}' is set twice, {places}; remove one");
    }

    public static Problem IncludeCycle(IEnumerable<string> chain) =>
        Error("LC1006", $"the includes form a cycle: {string.Join(" -> ", chain)}");

    public static Problem FileTooLarge(string fullPath) => Limit($"{fullPath} is larger than the limit of 64 MiB");

    public static Problem IncludesTooLarge() => Limit("the included files are together larger than the limit of 64 MiB");

    public static Problem OutOfMemory(string? fullPath = null) => Limit($"there is not enough memory for {(fullPath is null ? "these files" : $"these files, of which {fullPath} is the largest")}");

    public static Problem TooDeep() => Limit($"the nesting is deeper than the limit of {Limits.Depth} levels");

    public static Problem IncludesTooDeep() => Limit($"includes are nested deeper than the limit of {Limits.IncludeDepth}");

    public static Problem TooManyIncludes() => Limit("there are more includes than the limit of 1,000");

    public static Problem TooManySecrets() => Limit("this folder has more files than the limit of 10,000");

    public static Problem TooLargeForMemory(string format, long needed, long available) => Limit(
        $"reading this {format} file could take {needed >> 20} MiB of memory, and the process may use {available >> 20} MiB; split it, or raise that limit");

    public static Problem TooMuchInherited() => Limit("sections inherit more keys than the limit of 1,000,000");

    public static Problem TooManyCopies() => Limit("references to lists and sections copy more than the limit of 65,536 keys");

    public static Problem DollarKept(string name, bool isDoubled) => Warning("LC1008", isDoubled
        ? $"{name}: '$$' was kept, though Compose reads it as one '$'; put the value in single quotes, and both read it as it is written"
        : $"{name}: '$' and a variable's name were kept as text, though Compose replaces them; write ${{NAME}} with ExpandVariables(), or use single quotes");

    public static Problem ExpansionTooLarge() => Limit("the expanded text is larger than the limit of 16 MiB");

    public static Problem CommentKeptAsText(string key) =>
        Warning("LC1008",
            $"{key}: what looks like a comment was kept as part of the text; quote the value to keep it, or move the comment to its own line");

    public static Problem QuoteKeptAsText(string key) =>
        Warning("LC1008", $"{key}: a quote that is curly, unclosed or followed by more was kept as part of the text; put plain quotes round the whole value");

    public static Problem EscapesInPath(string key) => Warning(
        "LC1008", $"{key}: in this path a backslash and a letter were read as an escape, such as a tab; write each backslash as \\\\, or use /");

    public static Problem BracesKeptAsText(string key) =>
        Warning("LC1008", $"{key}: the braces were kept as part of the first and last elements; write a list as a, b or [a, b]");

    public static Problem OperatorInKey(char mark) =>
        Warning("LC1008", mark == ':' ? "':=' was read as '='; write 'key = value'" : $"'{mark}=' has no meaning here, so the '{mark}' is part of the key; write 'key = value'");

    public static Problem FileEmptied(string fullPath) =>
        Error("LC1009", $"{fullPath} became empty, as a half-written file does; to clear it on purpose, leave a comment in it");

    public static Problem SecretEmptied(string fullPath) =>
        Error("LC1009", $"{fullPath} became empty, as a half-written file does; to clear the secret on purpose, rename an empty file over it");

    public static Problem FolderEmptied(string fullPath) =>
        Error("LC1009", $"{fullPath} has no files any more; to clear it on purpose, leave a file with a comment in it");

    public static Problem EmptyJson() =>
        Warning("LC1009", "this JSON file is empty, as a half-written one is; write {} for no settings");

    public static Problem Unwritable(string fullPath, Exception cause) =>
        Error("LC1010", $"cannot write {fullPath}: {Describe(cause)}");

    public static Problem CannotEdit(string key, string cause) => Error("LC1011", $"cannot change '{key}': {cause}");

    public static Problem ChangedMeanwhile(string fullPath) =>
        Error("LC1012", $"{fullPath} has changed since it was loaded, so saving would lose that change; load it again");

    public static Problem EditOverridden(string key) =>
        Warning("LC1013", $"'{key}' is set again in this included file, so the change has no effect");

    public static Problem NotIni(string path, string format) => Unreadable(path, $"it is {format}, where only INI can stand");

    public static Problem FormatNotAdded(string format, string package) =>
        Error("LC1014", $"this file is {format}, which the program does not read; it needs LayeredConfig.{package} and Add{package}Format()");

    public static Problem FormatNotRead(string format) => Error("LC1014", $"this file is {format}, which the program does not read");

    public static Problem OtherDialect(string preset) => Error(
        "LC1015",
        $"this file fits the {preset} dialect, in which its lines have no errors; use IniDialect.{preset}, or --dialect {preset.ToLowerInvariant()}");

    public static Problem ChangeHidden(string key, Origin higher) =>
        Error("LC1016", $"cannot save '{key}': {higher} wins over the writable file, and would hide the change");

    public static Problem ChangeUndone(string key) =>
        Error("LC1016", $"cannot save '{key}': the program sets it after the files are read, and would hide the change");

    public static Problem IndentedLine() => Warning(
        "LC1015",
        "this indented line was read as a key of its own; if it goes on with the value above, use the Python dialect, and else unindent it");

    public static Problem SecretReadable(string fullPath) =>
        Warning("LC1017", $"a secret was saved in {fullPath}, which every user can read; make it private, as with chmod 600");

    public static Problem SetAside(string fullPath, string? newPath, string cause)
    {
        var fate = newPath is null ? "was passed over" : $"was set aside as {Path.GetFileName(newPath)}";
        return Warning("LC1018", $"{fullPath} could not be read, and {fate}: {cause}");
    }

    public static Problem SkippedEntries(Problem cause) =>
        cause with { Code = "LC1018", Severity = ConfigSeverity.Warning, Message = $"this was passed over, and stays in the file: {cause.Message}" };

    public static Problem FolderOfSecrets() =>
        Warning("LC1019", "no file here has an extension that is read; for a folder of one file a key, call AddSecretsDirectory");

    public static Problem NeverReloads() => Warning(
        "LC1021", "ReloadOnChange() does nothing in EffectiveConfig.Load, whose result never changes; call AddLayeredConfig on a host or a ConfigurationBuilder");

    public static Problem OwnedByAnother(string fullPath) => Warning("LC1020", $"{fullPath} belongs to another user, so it was passed over; to trust it, name its folder in LAYEREDCONFIG_TRUSTED_FOLDERS");

    public static Problem NoFileForProfile(string profile, string? example) =>
        Error("LC1001", $"the profile '{Display.Shorten(profile)}' has no file{(example is null ? "" : $", such as {example}")}");

    // LC2xxx: values

    public static Problem BadValue(string key, string value, ParseFailure refusal) =>
        Error(refusal.IsRange ? "LC2002" : "LC2001", $"{key}: ") with { Value = value, AfterValue = $" {refusal.Reason}" };

    public static Problem OutOfRange(string key, string value, string programsWords) =>
        BadValue(key, value, new ParseFailure("is out of range: ", IsRange: true)) with { ProgramsWords = programsWords };

    public static Problem NotReadable(string key, string value, string programsWords) =>
        BadValue(key, value, ParseFailure.Not("in the form that the program reads: ")) with { ProgramsWords = programsWords };

    public static Problem DoubtfulValue(string key, string value, string doubt) => Warning("LC2009", $"{key}: ") with { Value = value, AfterValue = $" {doubt}" };

    public static Problem TailStays(string key, int count, Origin first) => Warning(
        "LC2010",
        $"{key}: this list is shorter than the one beneath it, so {(count == 1 ? "the element" : $"the {count} elements from the one")} at {first} will stay; give the whole list in one file");

    public static Problem AddedToDefault(string key) =>
        Warning("LC2010", $"{key}: the stock binder adds these elements to the default's, and does not replace them; give the property an empty default");

    /// <summary>For text that is no setting's value: a dictionary's key, or what follows a built-in flag.</summary>
    public static Problem BadText(string key, string shownText, ParseFailure refusal) =>
        Error(refusal.IsRange ? "LC2002" : "LC2001", $"{key}: {shownText} {refusal.Reason}");

    public static Problem NotNullable(string key) =>
        Error("LC2003", $"{key} cannot be null; give it a value, or leave it out to keep its default");

    public static Problem NullTaken(string key) =>
        Warning("LC2003", $"{key} is null, though the program does not expect that; give it a value, or leave it out to keep its default");

    public static Problem NullPassedOver(string key) =>
        Warning("LC2003", $"{key} cannot be null, so it keeps its default; leave it out");

    public static Problem NeedsValue(string key) => Error("LC2004", $"{key} is not a switch, so it needs a value");

    public static Problem NotASection(string key) => Error("LC2004", $"{key} takes one value, not a section or a list");

    public static Problem NotAValue(string key, string example) =>
        Error("LC2004", $"{key} is a section, not a value; set a key inside it, such as {key}.{example}");

    public static Problem TextNotUsed(string key, string wanted) => Warning("LC2004", $"{key} is not read as one value, so this is not used; write {wanted}");

    public static Problem NotOneElement(string key) => Error("LC2004", $"{key} is a list; put this element in one, as in [ {{ … }} ]");

    public static Problem NotAList(string key) => Error("LC2004", $"{key} is a section, not a list");

    public static Problem NotKeyed(string key) =>
        Error("LC2004", $"{key} is a list of values, and has no keys; write {key} = a, b");

    public static Problem NeedsIndex(string key, string name) =>
        Error("LC2004", $"{key} is a list; say which element, as in {key}.0.{name}");

    public static Problem IndexGap(string key, string written, int used) =>
        Warning("LC2005", $"{key}: index {written} leaves a gap, so the element became number {used}");

    public static Problem UnknownReference(string key, string? name)
    {
        var reference = name is null ? "a reference" : "${" + name + "}";
        return Error("LC2006", $"{key}: {reference} names nothing that has a value; set that, or write $${{ for a literal ${{");
    }

    public static Problem ReferenceRequired(string key, string name, string advice) =>
        Error("LC2006", advice.Length == 0 ? $"{key}: {name} is not set" : $"{key}: {name} is not set: {advice}");

    public static Problem ReferenceHasNoValue(string key, string name, string reason) =>
        Error("LC2006", $"{key}: ${{{name}}} names nothing that has a value; {reason}");

    public static Problem NoSectionToCopy(string key, string name, string? suggestion) =>
        Error("LC2006", $"{key}: ${{{name}}} names no section{DidYouMean(suggestion)}");

    public static Problem ResolverFailed(string scheme, string cause) => Error("LC2006", $"the resolver for '{scheme}' failed: ") with { ProgramsWords = cause };

    public static Problem ReferenceKeptAsText(string name) =>
        Warning("LC2006", $"{name}: ${{…}} was kept as text, because the program does not call ExpandVariables(); if that is meant, put the value in single quotes");

    public static Problem UnclosedReference(string key) =>
        Error("LC2006", $"{key}: ${{ is never closed; write $${{ for a literal ${{, and if a list's reference has a comma in it, put it in quotes");

    public static Problem DefaultHidesVariable(string key, string name) =>
        Warning("LC2006", $"{key}: ${{{name}}} gave the default of the setting with that name, and not the variable; for that, write ${{env:{name}}}");

    public static Problem ReferenceCycle(IEnumerable<string> chain) =>
        Error("LC2006", $"the references form a cycle: {string.Join(" -> ", chain)}");

    public static Problem DigitsSplit(string key) => Warning(
        "LC2007", $"{key}: every comma separates two numbers; write 1000 or 1_000 for one, and a space after each comma between two");

    public static Problem SubtypeLost(string key, Type type) => Error(
        "LC2008", $"{key} cannot be written: its default holds a {type.Name} that keys cannot make; declare it with [JsonDerivedType], or give the whole list");

    public static Problem PositionalGap(string key, bool isSecret) => Error(
        "LC2008", $"<{key}> cannot be written, because it is {(isSecret ? "secret" : "null")}, and without it the other arguments would shift");

    // LC3xxx: names

    public static Problem UnknownKey(ConfigSeverity severity, string kind, string key, string? suggestion) =>
        new("LC3001", severity, $"unknown {kind} '{key}'{DidYouMean(suggestion)}");

    public static Problem UnknownToBoundTypes(ConfigSeverity severity, string kind, string key) =>
        new("LC3001", severity, $"unknown {kind} '{key}'; if other code reads it, call AllowSection(\"{key}\") or CheckAllOptions()");

    public static Problem NotASetting(ConfigSeverity severity, string key, string why) =>
        new("LC3001", severity, $"'{key}' does not bind: {why}");

    public static Problem Ambiguous(ConfigSeverity severity, string key, IReadOnlyList<string> candidates) =>
        new("LC3002", severity, $"'{key}' is ambiguous; write {Display.List(candidates, "or")}");

    public static Problem SeveralKeysMeant(string variable, IReadOnlyList<string> keys) => Warning(
        "LC3002", $"{variable} could mean the key {Display.List(keys, "or")}, so it made a new one; spell that key exactly, in a file or a flag");

    public static Problem Required(string key, IReadOnlyList<string> ways) =>
        Error("LC3003", $"{key} is required; set {Display.List(ways, "or")}");

    public static Problem RequiredButEmpty(string key, string? advice) =>
        Error("LC3003", advice is null ? $"{key} is required, and cannot be empty" : $"{key} is required: ") with { ProgramsWords = advice };

    public static Problem Renamed(string key, string current) =>
        Warning("LC3004", $"'{key}' has been renamed; write '{current}'");

    public static Problem OldNameOverridden(string key, string current) =>
        Warning("LC3004", $"'{key}' has been renamed to '{current}', which is set too and wins; remove the old one");

    public static Problem OldNameIsPath(string member) =>
        Warning("LC3015", $"[RenamedFrom] on {member} takes one name in the same section; for a key that has moved, call RenameKey(old, new) on the builder");

    public static Problem NotConverted(string key, string current, Exception failure) =>
        Error("LC3016", $"the program could not convert the value of '{key}' ({failure.GetType().Name}); give '{current}' a value in today's form");

    public static Problem WaitingChangeKept(IReadOnlyList<string> keys) => Warning(
        "LC1022", $"an update gave a running value back, but the saved one stays until the restart ({Display.List(keys, "and")}); to change it, fill the form from GetSaved");

    public static Problem Obsolete(string key, string advice) =>
        Warning("LC3005", advice.Length == 0 ? $"'{key}' is obsolete" : $"'{key}' is obsolete: {advice}");

    public static Problem VariableAndFile(string name, string fileName) =>
        Error("LC3006", $"both {name} and {fileName} are set; remove one");

    public static Problem VariableNotRead(string name, string key, string? instead)
    {
        var advice = instead is null ? "" : $"; write {instead}";
        return Warning("LC3007", $"{name} does not set {key}, because it has neither a prefix nor '__'{advice}");
    }

    public static Problem NotNested(string name, string key) => Warning("LC3007", $"'{name}' is one name here, and does not set {key}; in this file only sections and colons nest");

    public static Problem OneUnderscore(string name, string key, string instead) =>
        Warning("LC3007", $"{name} does not set {key}, because only two underscores nest; write {instead}");

    public static Problem SecretWithheld(string key, string advice) => Error("LC3008", $"'{key}' is secret; {advice}");

    public static Problem NotOneValue(string key, string example) => Error("LC3001", $"'{key}' is a section; name a key in it, such as '{example}'");

    public static Problem OrderDiffers(string key, Origin winner, Origin addedLater, bool wasInserted)
    {
        var cure = wasInserted ? "to make it win, add it to the end of the sources" : "call AddLayeredConfig first, before adding sources";
        return Warning("LC3009", $"{key}: {winner} wins over {addedLater}, though that source was added after it; {cure}");
    }

    public static Problem KeysDropped(string key, Origin replaced) => Warning(
        "LC3010",
        $"{key}: this replaces all of {replaced}, where the stock stack would keep some of its keys; if that is meant, call ListSection(\"{key}\")");

    public static Problem NameReadOtherwise(string name, string meant, string written) => Warning(
        "LC3010", $"{name} sets '{meant}', where the stock stack would add the key '{written}'; spell the two alike to keep them one key there too");

    public static Problem ValueReadOtherwise(string name, string meaning) => Warning(
        "LC3010", $"{name} is read as {meaning}, where the stock stack would keep it as text");

    public static Problem ArgumentReadOtherwise(string key) => Warning(
        "LC3010", $"the stock stack would read the argument '{key}' otherwise; write --section:key=value, and --switch=true");

    public static Problem OptionsNotRegistered(string type) => Warning(
        "LC3011",
        $"IOptions<{type}> is not bound, because AddLayeredConfig was called on the configuration; call it on the host's builder instead");

    public static Problem NoHostToCheck() => Warning(
        "LC3011", "CheckAllOptions() checks nothing, because AddLayeredConfig was not called on a host's builder; call it there instead");

    public static Problem NotRead(string kind, string key, IReadOnlyList<string> known) =>
        Warning("LC3012", $"nothing has read the {kind} '{key}'; its section has {Display.List(known, "and")}. If the program reads it later, name it with AllowSection");

    public static Problem NotChecked(string what) =>
        Warning("LC3013", $"{what} could not be checked in full, because this trimmed or native program lacks the reflection for it");

    public static Problem SectionNotBound(string type, string section) => Warning(
        "LC3014", $"IOptions<{type}> is asked for, and has only the class's defaults; to give it the section '{section}', call Bind<{type}>(\"{section}\") too");

    // LC4xxx: rules

    public static Problem BrokenRule(string key, string message) =>
        Error("LC4001", key.Length == 0 ? "" : $"{key}: ") with { ProgramsWords = message };

    public static Problem NotAllowed(string key, string value, IEnumerable<string> choices) =>
        BadValue(key, value, ParseFailure.NotOneOf(choices)) with { Code = "LC4001" };

    public static Problem NotExactlyOne(IReadOnlyList<string> keys, IReadOnlyList<string> given)
    {
        var found = given.Count == 0 ? "none is set" : $"{Display.List(given, "and")} are set";
        return Error("LC4002", $"set exactly one of {Display.List(keys, "and")}; {found}");
    }

    public static Problem CodeRefused(string key, string message) =>
        Error("LC4003", $"{key}: the program refused this: ") with { ProgramsWords = message };

    /// <param name="key">The last key that it read, or the one that it complains of.</param>
    /// <param name="programsWords">Null if it gave no reason.</param>
    public static Problem EndedEarly(string key, string? programsWords)
    {
        var after = key.Length == 0 ? "" : $", after it had read {key}";
        return Error("LC4003", $"the program ended before its start was over{after}{(programsWords is null ? "" : ": ")}") with { ProgramsWords = programsWords, IsOfEarlyEnd = true };
    }

    public static Problem RuleNotValidated(string key, string message) =>
        Warning("LC4004", $"{key} breaks a rule that nothing validates: ") with { ProgramsWords = message };

    // LC5xxx: the command line

    public static Problem MissingArgument(string flag, string valueName, bool attached = false)
    {
        var separator = attached ? '=' : ' ';
        return Error("LC5001", $"{flag} needs a value: {flag}{separator}<{valueName}>");
    }

    public static Problem StrayArgument(ConfigSeverity severity, string value, string? suggestion) =>
        new("LC5002", severity, $"unexpected argument {value}{DidYouMean(suggestion)}");

    public static Problem TakesNextArgument(string flag) =>
        Error("LC5001", $"the host's own reader takes the next argument as the value of {flag}, and would miss it; write {flag} last");

    public static Problem NeedsEntry(string flag) => Error("LC5001", $"{flag} needs a name and a value: {flag} <name>=<value>");

    public static Problem HostReadsRest(string flag) =>
        Warning("LC5004", $"{flag} is in the rest of the line, but the host may have taken it too; write -- before the first word of the rest");

    public static Problem DashedValue(string flag, string value) => Error("LC5001", $"{flag} needs a value; one that starts with a dash is written {flag}={value}");

    public static Problem ResponseFileMissing(string fullPath) =>
        Error("LC1001", $"the file {fullPath} does not exist; an argument that starts with @ names a response file, unless it comes after --");

    public static Problem OnlyOnCommandLine(string key) => Warning("LC5008", $"'{key}' can be given only on the command line, so it was passed over here");

    public static Problem UnwantedArgument(string flag) => Error("LC5003", $"{flag} takes no value");

    public static Problem SwitchTookNoValue(string flag, string word) =>
        Warning("LC5004", $"{flag} is a switch, so '{word}' is the next argument and not its value; write {flag}={word} to set it");

    public static Problem UnknownCommand(string word, string? suggestion, IReadOnlyList<string> known) =>
        Error("LC5005", $"unknown command {word}{(suggestion is null ? $"; write {Display.List(known, "or")}" : DidYouMean(suggestion))}");

    public static Problem MayMeanCommand(string word, string taker, string meant) =>
        Warning("LC5005", $"{word} is taken as an argument of '{taker}'{DidYouMean(meant)} If not, write '{taker}' before it");

    public static Problem NoCommand(IReadOnlyList<string> known) => Error("LC5006", $"a command is needed: {Display.List(known, "or")}");

    public static Problem OptionOfOtherCommand(ConfigSeverity severity, string flag, IReadOnlyList<string> owners) =>
        new("LC5007", severity, $"{flag} is an option of {Display.List([.. owners.Select(owner => $"'{owner}'")], "and")}, and goes after that command");

    public static Problem OfCommandNotChosen(string flag, string owner) => Warning("LC5007", $"{flag} is an option of '{owner}', which is not the command that runs");

    public static Problem MissingOperand(string usage) => Error("LC5001", $"an argument is missing: {usage}");

    private static Problem Unreadable(string fullPath, string cause) => Error("LC1002", $"cannot read {fullPath}: {cause}");

    private static string Describe(Exception cause) => cause is UnauthorizedAccessException ? "permission denied" : cause.Message;

    private static string DidYouMean(string? suggestion) => suggestion is null ? "" : $"; did you mean '{suggestion}'?";

    private static Problem Limit(string message) => Error("LC1007", message);

    private static Problem Error(string code, string message) => new(code, ConfigSeverity.Error, message);

    private static Problem Warning(string code, string message) => new(code, ConfigSeverity.Warning, message);
}
