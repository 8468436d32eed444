namespace EmCluster.Silo.Hosting;

/// <summary>
/// What was read from some files, read again when they have changed, as a certificate's do when it is renewed. While they cannot be
/// read, as between the writing of a certificate and of its key, the last good reading stays.
/// </summary>
internal sealed class RenewedFile<T>(Func<T> read, params string?[] paths)
{
    private readonly Lock gate = new();
    private string stamp = StampOf(paths);
    private T value = read();

    public T Current
    {
        get
        {
            lock (gate)
            {
                Renew();
                return value;
            }
        }
    }

    // By content, since a mounted secret is replaced by changing a link.
    private static string StampOf(string?[] paths)
    {
        try
        {
            return string.Join(' ', paths.OfType<string>().Select(path => Storage.Crc.Of(File.ReadAllBytes(path))));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return "";
        }
    }

    private void Renew()
    {
        var now = StampOf(paths);
        try
        {
            value = now == stamp ? value : read();
        }
        catch (InputException error)
        {
            Console.Error.WriteLine($"warning: The earlier certificate stays in use. {error.Message}");
        }

        stamp = now;
    }
}
