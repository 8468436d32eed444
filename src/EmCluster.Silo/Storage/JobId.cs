namespace EmCluster.Silo.Storage;

/// <summary>A job's id is a UUID of version 7 in hexadecimal, and so begins with the time.</summary>
internal static class JobId
{
    public static string New() => Guid.CreateVersion7().ToString("N");

    public static bool IsValid(string id) => id.Length == 32 && id.All(char.IsAsciiHexDigitLower);

    /// <summary>In milliseconds since 1970.</summary>
    public static long TimeOf(string id) => Convert.ToInt64(id[..12], 16);
}
