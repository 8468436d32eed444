using EmCluster.Client;
using Microsoft.AspNetCore.Http;

namespace EmCluster.Silo.Service;

/// <summary>Who asks: the holder of a named key, who sees only the jobs of that name, or with no name one who sees all.</summary>
internal sealed record Caller(string? Name)
{
    public static Caller Operator { get; } = new(Name: null);

    /// <summary>Lets a route take the caller that the gatekeeper has found.</summary>
    public static ValueTask<Caller?> BindAsync(HttpContext context) => new(context.Features.Get<Caller>());

    public bool Sees(JobStatus job) => Name is null || Name == job.Owner;

    public override string ToString() => Name is null ? "the main key" : $"the key {Name}";
}
