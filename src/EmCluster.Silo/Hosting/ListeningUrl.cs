using System.Net;

namespace EmCluster.Silo.Hosting;

/// <summary>A URL at which a node serves HTTP.</summary>
internal sealed record ListeningUrl(string Text, IPEndPoint Endpoint, bool IsHttps)
{
    public bool IsLoopback => IPAddress.IsLoopback(Endpoint.Address);

    /// <summary>Null unless the host is an address, localhost, or * for all addresses.</summary>
    public static ListeningUrl? Parse(string text)
    {
        // A socket on all IPv6 addresses takes IPv4 too.
        var all = System.Net.Sockets.Socket.OSSupportsIPv6 ? "://[::]" : "://0.0.0.0";
        var plain = text.Replace("://*", all, StringComparison.Ordinal).Replace("://+", all, StringComparison.Ordinal);
        if (!Uri.TryCreate(plain, UriKind.Absolute, out var url) || url is not { Scheme: "http" or "https", PathAndQuery: "/" })
        {
            return null;
        }

        var address = url.Host == "localhost" ? IPAddress.Loopback : IPAddress.TryParse(url.Host, out var parsed) ? parsed : null;
        return address is null ? null : new(text, new(address, url.Port), url.Scheme == "https");
    }

    public static bool IsLoopbackHost(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
            || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));
}
