using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace EmCluster.Silo.Hosting;

/// <summary>Reads certificates from PEM and PKCS #12 files.</summary>
internal static class Certificates
{
    /// <summary>A certificate with its key and the intermediates that its file holds, which are sent to peers with it.</summary>
    public static RenewedFile<SslStreamCertificateContext> Watch(string path, string? keyPath, string? password) =>
        new(() => WithChain(ReadWithKey(path, keyPath, password)), path, keyPath);

    public static SslStreamCertificateContext WithChain(X509Certificate2Collection chain) =>
        SslStreamCertificateContext.Create(chain[0], [.. chain.Skip(1)], offline: true);

    /// <summary>The certificate that has the private key, then the file's others.</summary>
    public static X509Certificate2Collection ReadWithKey(string path, string? keyPath, string? password) => Read(path, () =>
    {
        if (!File.ReadAllText(path).Contains("-----BEGIN", StringComparison.Ordinal))
        {
            X509Certificate2Collection all =
                [.. X509CertificateLoader.LoadPkcs12CollectionFromFile(path, password).OrderBy(one => !one.HasPrivateKey)];
            return all is [{ HasPrivateKey: true }, ..] ? all : throw new CryptographicException("It holds no private key");
        }

        using var pem = password is null
            ? X509Certificate2.CreateFromPemFile(path, keyPath)
            : X509Certificate2.CreateFromEncryptedPemFile(path, password, keyPath);

        // Windows cannot use a key straight from PEM for TLS.
        return [X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null), .. ReadPublic(path).Skip(1)];
    });

    public static X509Certificate2Collection ReadPublic(string path) => Read(path, () =>
    {
        var all = new X509Certificate2Collection();
        all.ImportFromPemFile(path);
        return all.Count > 0 ? all : throw new CryptographicException("It holds no PEM certificate");
    });

    private static X509Certificate2Collection Read(string path, Func<X509Certificate2Collection> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is CryptographicException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                path, $"the certificate cannot be read ({error.Message.TrimEnd('.')})", "Give a PEM or PKCS #12 file, and its key", error);
        }
    }
}
