namespace EmCluster.Client.S3;

/// <summary>An object in S3, or a prefix, with no slash at either end of its key.</summary>
internal sealed record S3Path(string Bucket, string Key)
{
    private const string Scheme = "s3:/";

    /// <summary>The start of the keys that lie under this one.</summary>
    public string Prefix => Key == "" ? "" : Key + "/";

    public S3Path this[string name] => this with { Key = Prefix + name };

    public static bool IsUrl(string text) => text.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase);

    public static S3Path Parse(string url) => url[Scheme.Length..].Trim('/').Split('/', 2) switch
    {
        [""] => throw new InputException(url, "this names no bucket", "Write it as s3://BUCKET/PREFIX"),
        var parts => new(parts[0], parts.ElementAtOrDefault(1) ?? ""),
    };

    public override string ToString() => $"s3://{Bucket}/{Key}".TrimEnd('/');
}
