using System.Globalization;
using System.Runtime.ExceptionServices;
using System.Text;
using LayeredConfig.Cataloging;
using LayeredConfig.Diagnostics;
using LayeredConfig.Framework;
using LayeredConfig.Loading;
using LayeredConfig.Output;
using LayeredConfig.Saving;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Terminal;

/// <summary>
/// Answers the built-in flags. Only this folder prints or ends the process, and only after <c>UseConsole()</c> or to check files.
/// </summary>
internal static class ConsoleCommands
{
    public const int Refused = 2;

    private const int DefaultWidth = 80;
    private const int MinWidth = 40;
    private const int MaxWidth = 120;

    public static TerminalSteps Steps => new(RunEarly, Finish);

    /// <summary>Answers the flags that need only the schema, before any file is read.</summary>
    public static void RunEarly(LoadPlan plan, BuiltInCommand command)
    {
        try
        {
            if (command.Flag == BuiltInFlag.NoCommand) throw ShowCommands(plan, command);
            if (AnswerFromSchema(plan, command) is { } answer) End(answer);
        }
        catch (ConfigException e)
        {
            Fail(e);
        }
    }

    /// <summary>Validates, then answers the flags that need the result. It returns only when the program is to run.</summary>
    public static Snapshot Finish(Evaluation evaluation, BuiltInCommand? command, bool printsWarnings)
    {
        try
        {
            if (command?.Flag == BuiltInFlag.ConfigCommand) Environment.Exit(new ConfigCommand(evaluation).Run(command.ConfigWords!));
            if (command is { Describes: true }) End(Describe(evaluation.Merged.Plan, SchemaOfApp(evaluation, command), command));
            var config = evaluation.Finish();
            if (command?.Flag == BuiltInFlag.Check) Environment.Exit(new Verdict(evaluation, command.IsStrict).Print());
            if (printsWarnings || command is not null) PrintWarnings(config.Warnings);
            if (command is not null) End(AnswerFromConfig(evaluation, command));
            return config;
        }
        catch (ConfigException e)
        {
            Fail(e);
            throw;
        }
    }

    public static void PrintWarnings(IReadOnlyCollection<ConfigDiagnostic> warnings)
    {
        if (warnings.Count > 0) PrintProblems(string.Join('\n', warnings.Take(Limits.ProblemsShown)));
    }

    /// <summary>Prints a report to standard error, in colour if that is a terminal that allows it.</summary>
    public static void PrintProblems(string report)
    {
        if (ColouredReport.IsWanted && ColouredReport.TryPrint(report)) return;
        Console.Error.WriteLine(report);
    }

    /// <summary>Redirected output is a file to be read back, so it is UTF-8 whatever the locale.</summary>
    public static void Print(string text)
    {
        if (!Console.IsOutputRedirected)
        {
            Console.Out.Write(text);
            return;
        }

        using var output = Console.OpenStandardOutput();
        try
        {
            output.Write(Encoding.UTF8.GetBytes(text));
        }
        catch (Exception e) when (FileErrors.IsRefusal(e))
        {
            // A closed pipe is not among these: the console's stream passes over it.
            throw Report.Failure(Problem.Unwritable("standard output", e));
        }
    }

    // Null for a flag that needs the configuration too.
    private static string? AnswerFromSchema(LoadPlan plan, BuiltInCommand command)
    {
        var flag = command.Flag;
        if (flag == BuiltInFlag.Help) return Help(plan, command);
        if (flag == BuiltInFlag.Version) return $"{ProgramInfo.Name} {ProgramInfo.Version}\n";
        var waitsForCatalog = plan.ChecksAllOptions && plan.HasHost;
        if (command.Describes && !waitsForCatalog) return Describe(plan, plan.Schema, command);
        if (flag == BuiltInFlag.Completion)
            return new CompletionWriter(plan.Schema, ProgramInfo.CommandName).Write(command.Value!);
        return null;
    }

    private static string Help(LoadPlan plan, BuiltInCommand command)
    {
        var writer = new HelpWriter(plan.Schema, ProgramInfo.CommandName, Width(), command.NamedCommand);
        return command.ConfigWords is null ? writer.Write(ProgramInfo.Description, command.Value) : writer.WriteConfigCommand();
    }

    private static ConfigException ShowCommands(LoadPlan plan, BuiltInCommand command)
    {
        Print(Help(plan, command));
        var known = command.ConfigWords is null ? plan.Schema.Commands!.VisibleNamesUnder(command.NamedCommand) : ConfigVerb.Names;
        return Report.Failure(Problem.NoCommand(known));
    }

    private static ConfigSchema SchemaOfApp(Evaluation evaluation, BuiltInCommand command) =>
        evaluation.App is { } app ? new CatalogShapes(app.Catalog, evaluation.Merged.Tree, isForEditor: command.Flag == BuiltInFlag.Schema).ToSchema() : evaluation.Merged.Plan.Schema;

    private static string Describe(LoadPlan plan, ConfigSchema schema, BuiltInCommand command) => command.Value switch
    {
        _ when command.Flag == BuiltInFlag.Schema => new JsonSchemaWriter(schema, plan.Expands).Write(ProgramInfo.Name),
        _ when command.Flag == BuiltInFlag.Reference => new ReferenceWriter(schema, ProgramInfo.Name).Write(ProgramInfo.Description),
        "json" => new JsonTemplate(schema).Write(),
        "env" => new EnvTemplate(schema).Write(),
        _ => plan.WithDialectMark(new IniTemplate(schema).Write()),
    };

    private static string AnswerFromConfig(Evaluation evaluation, BuiltInCommand command)
    {
        if (command.Flag == BuiltInFlag.NoCommand) throw ShowCommands(evaluation.Merged.Plan, command);
        if (command.Flag == BuiltInFlag.Save) return new FlagSaver(evaluation).Save();
        var config = new EffectiveConfig(evaluation.Finish());
        return command.Flag == BuiltInFlag.Explain ? config.Explain(command.Value!) : config.Dump(command.Value);
    }

    private static int Width()
    {
        var requested = Environment.GetEnvironmentVariable("COLUMNS");
        if (int.TryParse(requested, CultureInfo.InvariantCulture, out var columns) && columns > 0)
            return Math.Max(columns, MinWidth);
        if (Console.IsOutputRedirected || Console.WindowWidth <= 0) return DefaultWidth;
        return Math.Clamp(Console.WindowWidth, MinWidth, MaxWidth);
    }

    private static void End(string text)
    {
        Print(text);
        Environment.Exit(0);
    }

    private static void Fail(ConfigException exception)
    {
        // The process is the test runner's.
        if (Assumptions.IsUnderTestHost) ExceptionDispatchInfo.Throw(exception);
        PrintProblems(exception.Message);
        Environment.Exit(Refused);
    }
}
