using Microsoft.Extensions.Options;
using Shop;

var builder = WebApplication.CreateBuilder(args);
builder.Services.AddOptions<MailOptions>().BindConfiguration("Mail").ValidateDataAnnotations().ValidateOnStart();
var database = builder.Configuration.GetConnectionString("Shop") ?? throw new InvalidOperationException("The shop has no database.");

var app = builder.Build();
app.MapGet("/", (IConfiguration configuration, IOptions<MailOptions> mail) => new
{
    PageSize = configuration.GetValue("Catalog:PageSize", 20),
    MailServer = mail.Value.Host,
    HasDatabase = database.Length > 0,
});
app.Run();
