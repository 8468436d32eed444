namespace EmCluster.Formats;

/// <summary>Files that a client reads from elsewhere than its disk. Paths are tidied, so a URL's scheme has one slash.</summary>
internal interface IRemoteFiles
{
    bool Holds(string path);

    InputFile? Exactly(string path);

    IEnumerable<InputFile> Within(string folder);
}
