using System.Runtime.ExceptionServices;
using LayeredConfig.Cataloging;
using LayeredConfig.Diagnostics;
using LayeredConfig.Framework;
using LayeredConfig.Loading;
using LayeredConfig.Output;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Terminal;

/// <summary>
/// Answers the built-in flags. Only this folder prints or ends the process, and only after <c>UseConsole()</c> or to check files.
/// </summary>
internal sealed class ConsoleCommands(LoadPlan plan)
{
    public const int Refused = 2;

    private readonly Screen _screen = new(plan.Console);

    public static TerminalSteps Steps => new(
        (plan, command) => new ConsoleCommands(plan).RunEarly(command),
        (evaluation, command, printsWarnings) => new ConsoleCommands(evaluation.Merged.Plan).Finish(evaluation, command, printsWarnings));

    private string Title => plan.Console?.ProgramName ?? ProgramInfo.Name;

    // Answers the flags that need only the schema, before any file is read.
    private void RunEarly(BuiltInCommand command)
    {
        try
        {
            if (command.Flag == BuiltInFlag.NoCommand) throw ShowCommands(command);
            if (AnswerFromSchema(command) is { } answer) End(answer);
        }
        catch (ConfigException e)
        {
            Fail(e);
        }
    }

    // Validates, then answers the flags that need the result. It returns only when the program is to run.
    private Snapshot Finish(Evaluation evaluation, BuiltInCommand? command, bool printsWarnings)
    {
        try
        {
            if (command?.Flag == BuiltInFlag.ConfigCommand) _screen.Exit(new ConfigCommand(evaluation, command, _screen).Run());
            if (command is { Describes: true }) End(Describe(SchemaOfApp(evaluation, command), command));
            var config = evaluation.Finish();
            if (command?.Flag == BuiltInFlag.Check) _screen.Exit(new Verdict(evaluation, command.IsStrict).Print(_screen));
            if (printsWarnings || command is not null) _screen.PrintWarnings(config.Warnings);
            if (command is not null) End(AnswerFromConfig(evaluation, command));
            return config;
        }
        catch (ConfigException e)
        {
            Fail(e);
            throw;
        }
    }

    // Null for a flag that needs the configuration too.
    private string? AnswerFromSchema(BuiltInCommand command)
    {
        var flag = command.Flag;
        if (flag == BuiltInFlag.Help) return Help(command);
        if (flag == BuiltInFlag.Version) return $"{_screen.ProgramName} {ProgramInfo.Version}\n";
        var waitsForCatalog = plan.ChecksAllOptions && plan.HasHost;
        if (command.Describes && !waitsForCatalog) return Describe(plan.Schema, command);
        return flag == BuiltInFlag.Completion ? new CompletionWriter(plan.Schema, _screen.ProgramName).Write(command.Value!) : null;
    }

    private string Help(BuiltInCommand command)
    {
        var writer = new HelpWriter(plan.Schema, _screen.ProgramName, _screen.Width, command.NamedCommand);
        return command.ConfigWords is null ? writer.Write(ProgramInfo.Description, command.Value) : writer.WriteConfigCommand();
    }

    private ConfigException ShowCommands(BuiltInCommand command)
    {
        _screen.Print(Help(command));
        var known = command.ConfigWords is null ? plan.Schema.Commands!.VisibleNamesUnder(command.NamedCommand) : ConfigVerb.Names;
        return Report.Failure(Problem.NoCommand(known));
    }

    private ConfigSchema SchemaOfApp(Evaluation evaluation, BuiltInCommand command) =>
        evaluation.App is { } app ? new CatalogShapes(app.Catalog, evaluation.Merged.Tree, isForEditor: command.Flag == BuiltInFlag.Schema).ToSchema() : plan.Schema;

    private string Describe(ConfigSchema schema, BuiltInCommand command) => command.Value switch
    {
        _ when command.Flag == BuiltInFlag.Schema => new JsonSchemaWriter(schema, plan.Expands).Write(Title),
        _ when command.Flag == BuiltInFlag.Reference => new ReferenceWriter(schema, Title).Write(ProgramInfo.Description),
        "json" => new JsonTemplate(schema).Write(),
        "env" => new EnvTemplate(schema).Write(),
        _ => plan.WithDialectMark(new IniTemplate(schema).Write()),
    };

    private string AnswerFromConfig(Evaluation evaluation, BuiltInCommand command)
    {
        if (command.Flag == BuiltInFlag.NoCommand) throw ShowCommands(command);
        if (command.Flag == BuiltInFlag.Save) return new FlagSaver(evaluation).Save();
        var config = new EffectiveConfig(evaluation.Finish());
        return command.Flag == BuiltInFlag.Explain ? config.Explain(command.Value!) : config.Dump(command.Value);
    }

    private void End(string text)
    {
        _screen.Print(text);
        _screen.Exit(0);
    }

    private void Fail(ConfigException exception)
    {
        // The process is the test runner's.
        if (Assumptions.IsUnderTestHost && !_screen.ThrowsOnExit) ExceptionDispatchInfo.Throw(exception);
        _screen.PrintProblems(exception.Message);
        _screen.Exit(Refused, exception);
    }
}
