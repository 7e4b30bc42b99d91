using System.ComponentModel.DataAnnotations;

namespace LayeredConfig.Tests.Binding;

/// <summary>Nothing that DataAnnotations checks is skipped.</summary>
public sealed class AnnotationTests
{
    [Fact]
    public void A_conditional_requirement_is_asked_with_its_context()
    {
        Assert.Null(Bind<Conditional>("").Cert);
        Assert.Equal("c", Bind<Conditional>("secure\ncert = c").Cert);
        Assert.Equal("cert is required: when secure is on", Error<Conditional>("secure").Message);
    }

    [Fact]
    public void A_collection_type_checks_itself()
    {
        Assert.Equal([1, 2], Bind<One<Pairwise>>("value = 1, 2").Value);
        Assert.Equal(("LC4001", 1), (Error<One<Pairwise>>("value = 1").Code, Error<One<Pairwise>>("value = 1").Origin.Line));
        Assert.Contains("at most one", Error<One<Lonely>>("value.a = 1\nvalue.b = 2").Message);
    }

    [Fact]
    public void A_member_that_only_code_sets_is_still_required() =>
        Assert.Equal(("LC3003", "on-start"), (Error<Wired>("").Code, Error<Wired>("").Key));

    [Fact]
    public void A_metadata_type_gives_its_rules() => Assert.Equal("count: 11 is outside 1 to 10", Error<Described>("count = 11").Message);

    public sealed class Conditional
    {
        public bool Secure { get; set; }

        [RequiredWhenSecure]
        public string? Cert { get; set; }
    }

    public sealed class Pairwise : List<int>, IValidatableObject
    {
        public IEnumerable<ValidationResult> Validate(ValidationContext validationContext) => Count % 2 == 0 ? [] : [new("needs pairs")];
    }

    [AtMostOne]
    public sealed class Lonely : Dictionary<string, int>;

    public sealed class Wired
    {
        [Required, Option(Ignore = true)]
        public Action? OnStart { get; set; }
    }

    [MetadataType(typeof(Rules))]
    public sealed class Described
    {
        public int Count { get; set; } = 1;

        private sealed class Rules
        {
            [Range(1, 10)]
            public object? Count { get; set; }
        }
    }

    [AttributeUsage(AttributeTargets.Property)]
    private sealed class RequiredWhenSecureAttribute : RequiredAttribute
    {
        protected override ValidationResult? IsValid(object? value, ValidationContext validationContext) =>
            validationContext.ObjectInstance is Conditional { Secure: true } && value is null ? new("when secure is on") : ValidationResult.Success;
    }

    [AttributeUsage(AttributeTargets.Class)]
    private sealed class AtMostOneAttribute() : ValidationAttribute("at most one")
    {
        public override bool IsValid(object? value) => value is Lonely { Count: < 2 };
    }
}
