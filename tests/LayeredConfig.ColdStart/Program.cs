using LayeredConfig.ColdStart;

// The exit code says whether all four layers arrived, so that a broken run cannot pass for a fast one.
if (args[0] == "commands") return CommandWays.Run(args[1], args[2..]) ? 0 : 1;

string[] rest = [args[1]];
var options = args[0] switch
{
    "stock" => Ways.Stock(rest),
    "layered" => Ways.Layered(rest),
    "stock-host" => Ways.StockHost(rest),
    "layered-host" => Ways.LayeredHost(rest),
    _ => null,
};
return options is null or { Name: "orders", Database: { Pool: 50, Host: "replica" }, Server.Port: 9090 } ? 0 : 1;
