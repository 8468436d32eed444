using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace EmCluster.Silo.Http;

/// <summary>What the OpenAPI document cannot learn from the routes: the key, and the body that is read as a stream.</summary>
internal static class ApiDocument
{
    public static void Complete(OpenApiOptions options) => options.AddDocumentTransformer((document, _, _) =>
    {
        document.Info = new() { Title = "EmCluster", Version = "v1", Description = "Runs simulations and inversions as durable jobs." };
        document.Servers?.Clear();
        document.AddComponent<IOpenApiSecurityScheme>(
            "key", new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" });
        foreach (var (_, path) in document.Paths.Where(path => path.Key is not ("/healthz" or "/readyz")))
        {
            foreach (var operation in path.Operations!.Values)
            {
                operation.Security = [new() { [new("key", document)] = [] }];
                operation.RequestBody = operation.OperationId == JobApi.Submit ? JobBody() : null;
            }
        }

        return Task.CompletedTask;
    });

    private static OpenApiRequestBody JobBody()
    {
        var file = new OpenApiSchema { Type = JsonSchemaType.String, Format = "binary" };
        var job = Object("kind", new() { ["kind"] = new OpenApiSchema { Type = JsonSchemaType.String } });
        var form = Object("job", new() { ["job"] = file, ["file"] = new OpenApiSchema { Type = JsonSchemaType.Array, Items = file } });
        return new()
        {
            Required = true,
            Description = "A job, or a job with the files that it names. `emcluster schema` prints the job's JSON Schema.",
            Content = new Dictionary<string, OpenApiMediaType>
            {
                ["application/json"] = new() { Schema = job },
                ["multipart/form-data"] = new() { Schema = form },
            },
        };
    }

    private static OpenApiSchema Object(string required, Dictionary<string, IOpenApiSchema> properties) =>
        new() { Type = JsonSchemaType.Object, Required = new HashSet<string> { required }, Properties = properties };
}
