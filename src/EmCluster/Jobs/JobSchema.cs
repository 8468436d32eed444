using System.Text.Encodings.Web;
using System.Text.Json.Nodes;

namespace EmCluster.Jobs;

/// <summary>
/// The JSON Schema of a job file, for editors. Each kind embeds its part as <c>KIND.schema.json</c>, with its <c>properties</c>,
/// its rules and its <c>$defs</c>, which any kind may refer to.
/// </summary>
internal static class JobSchema
{
    private const string Frame = """
        {
          "$schema": "https://json-schema.org/draft/2020-12/schema",
          "title": "EmCluster job",
          "type": "object",
          "properties": {
            "$schema": { "description": "Where an editor finds this schema.", "type": "string" },
            "kind": { "description": "What the job does." },
            "format": { "description": "The version of the job format.", "const": 1 },
            "encoding": { "description": "The code page of files that are not Unicode, such as windows-1251.", "type": "string" },
            "title": { "description": "The heading of the report.", "type": "string" },
            "tables": { "description": "The format of the result tables.", "enum": ["csv", "parquet"] },
            "priority": { "description": "Each step doubles the share of a busy node.", "type": "integer", "minimum": -10, "maximum": 10 },
            "deadline": { "description": "Seconds after submission at which an unfinished job fails.", "type": "number", "minimum": 1 }
          },
          "required": ["kind"]
        }
        """;

    public static string Text()
    {
        var (schema, cases, definitions) = (JsonNode.Parse(Frame)!, new JsonArray(), new JsonObject());
        var common = schema["properties"]!.AsObject();
        common["kind"]!["enum"] = new JsonArray([.. JobKind.All.Select(kind => JsonValue.Create(kind.Name))]);
        foreach (var kind in JobKind.All)
        {
            var part = PartOf(kind, [.. common.Select(entry => entry.Key), .. kind.Keys]);
            foreach (var (name, definition) in part.Remove("$defs", out var own) ? own!.AsObject() : [])
            {
                definitions.Add(name, definition!.DeepClone());
            }

            cases.Add(new JsonObject
            {
                ["if"] = JsonNode.Parse($$"""{ "properties": { "kind": { "const": "{{kind.Name}}" } }, "required": ["kind"] }"""),
                ["then"] = part,
            });
        }

        (schema["allOf"], schema["$defs"]) = (cases, definitions);
        return schema.ToJsonString(new() { WriteIndented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping })
            + "\n";
    }

    /// <summary>The kind's part, made to allow these keys and no others.</summary>
    private static JsonObject PartOf(JobKind kind, string[] keys)
    {
        using var stream = typeof(JobSchema).Assembly.GetManifestResourceStream($"{kind.Name}.schema.json");
        var part = stream is null ? [] : JsonNode.Parse(stream)!.AsObject();
        var properties = (part["properties"] ??= new JsonObject()).AsObject();
        Array.ForEach(keys, key => properties.TryAdd(key, true));
        part.Remove("$schema");
        part["additionalProperties"] = false;
        return part;
    }
}
