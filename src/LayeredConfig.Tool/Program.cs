using LayeredConfig.Tool;

return new CommandSyntax(args).Run();
