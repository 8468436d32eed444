using EmCluster.Client;
using EmCluster.Formats;
using EmCluster.Jobs;
using EmCluster.Silo.Storage.Objects;

namespace EmCluster.Silo.Storage;

/// <summary>
/// Each job's document and inputs, end to end in one stored file. They alone cannot be computed again, so an external store, which
/// no transaction guards, has them twice.
/// </summary>
internal sealed class Uploads(JobObjects objects)
{
    private const string First = "upload";
    private const string Spare = "upload-spare";

    public static IEnumerable<string> Files => [First, Spare];

    public Task WriteAsync(string id, int number, byte[] chunk, CancellationToken cancel) => Task.WhenAll(
        Files.Take(objects.IsExternal ? 2 : 1).Select(file => objects.PutAsync(new(id, file, number), chunk, durable: true, cancel)));

    /// <summary>Reads and checks an uploaded job. Its paths can lead only to the files of the same upload.</summary>
    public JobDefinition Load(string id, UploadedFile[] manifest, CancellationToken cancel)
    {
        var chunks = ChunkReader.KeepingLast(number =>
        {
            // A chunk of text can become several times as much in objects.
            Headroom.Require(number == 0 ? 0 : 8 * ChunkWriter.ChunkBytes);
            return ReadAsync(id, number, cancel);
        });
        var files = manifest.Select(file => new InputFile(file.Name, file.Length, () => new ChunkReader(chunks, file.Offset, file.Length)));
        return JobDefinition.Of(JobPackage.FromUploads(files.First(), files.Skip(1)));
    }

    public async Task RequireWholeAsync(string id, UploadedFile[] manifest, CancellationToken cancel)
    {
        var length = manifest.Max(file => file.Offset + file.Length);
        for (var number = 0; (long)number * ChunkWriter.ChunkBytes < length; number++)
        {
            await ReadAsync(id, number, cancel);
        }
    }

    private async Task<byte[]> ReadAsync(string id, int number, CancellationToken cancel) =>
        await objects.GetAsync(new(id, First, number), cancel)
            ?? await objects.GetAsync(new(id, Spare, number), cancel)
            ?? throw new LostUploadException();
}

internal sealed class LostUploadException() : Exception("The store has lost the job's document or inputs. Submit the job again.");
