using EmCluster.Client;
using EmCluster.Jobs;
using EmCluster.Silo.Storage;

namespace EmCluster.Silo.Compute;

/// <summary>The files of one attempt at writing. Each attempt has its own, since one that was given up may still be under way.</summary>
internal sealed class ResultFiles(OpenJob job) : IResultFiles
{
    private readonly string attempt = Guid.NewGuid().ToString("N");
    private readonly List<MeasuredFile> files = [];

    /// <summary>What has been written, in the order of creation.</summary>
    public IEnumerable<TablePart> Written => files.Select(file => file.Part);

    public Stream Create(string name)
    {
        var stored = job.Store.KeepsResults ? $"{attempt}-{name}" : name;
        var file = new MeasuredFile(name, stored, job.Store.CreateResult(job.Id, stored, job.Closed));
        lock (files)
        {
            files.Add(file);
        }

        return file;
    }

    private sealed class MeasuredFile(string name, string stored, Stream target) : WriteOnlyStream
    {
        private long length;
        private int firstLine;

        public TablePart Part => new(name, new(stored, length), firstLine);

        public override void Write(ReadOnlySpan<byte> buffer)
        {
            if (firstLine == 0 && buffer.IndexOf((byte)'\n') is var end and >= 0)
            {
                firstLine = (int)length + end + 1;
            }

            length += buffer.Length;
            target.Write(buffer);
        }

        protected override void Dispose(bool disposing)
        {
            target.Dispose();
            base.Dispose(disposing);
        }
    }
}
